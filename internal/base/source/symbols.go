package source

import "unicode"

// Symbols maps LaTeX's names to characters that mean something in a script.
var Symbols = map[string]string{
	`\oplus`: "⊕", `\otimes`: "⊗", `\approx`: "≈", `\infty`: "∞", `\zero`: "𝟘", `\one`: "𝟙",
	`\le`: "≤", `\leq`: "≤", `\ge`: "≥", `\geq`: "≥", `\ne`: "≠", `\neq`: "≠",

	`\alpha`: "α", `\beta`: "β", `\gamma`: "γ", `\delta`: "δ", `\epsilon`: "ε",
	`\varepsilon`: "ε", `\zeta`: "ζ", `\eta`: "η", `\theta`: "θ", `\iota`: "ι", `\kappa`: "κ",
	`\lambda`: "λ", `\mu`: "μ", `\nu`: "ν", `\xi`: "ξ", `\pi`: "π", `\rho`: "ρ", `\sigma`: "σ",
	`\tau`: "τ", `\upsilon`: "υ", `\phi`: "φ", `\chi`: "χ", `\psi`: "ψ", `\omega`: "ω",

	`\Gamma`: "Γ", `\Delta`: "Δ", `\Theta`: "Θ", `\Lambda`: "Λ", `\Xi`: "Ξ", `\Pi`: "Π", `\Sigma`: "Σ", `\Phi`: "Φ",
	`\Psi`: "Ψ", `\Omega`: "Ω",

	`\_0`: "₀", `\_1`: "₁", `\_2`: "₂", `\_3`: "₃", `\_4`: "₄",
	`\_5`: "₅", `\_6`: "₆", `\_7`: "₇", `\_8`: "₈", `\_9`: "₉",
}

// IsNamePart reports whether an editor should count a character as part of a name.
func IsNamePart(r rune) bool {
	return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || '₀' <= r && r <= '₉'
}
