package repl

import (
	"maps"
	"slices"
	"strings"
)

// symbols maps LaTeX's names to characters that mean something in a script.
var symbols = map[string]string{
	`\oplus`: "⊕", `\otimes`: "⊗", `\approx`: "≈", `\infty`: "∞", `\zero`: "𝟘", `\one`: "𝟙",
	`\le`: "≤", `\leq`: "≤", `\ge`: "≥", `\geq`: "≥", `\ne`: "≠", `\neq`: "≠",

	`\alpha`: "α", `\beta`: "β", `\gamma`: "γ", `\delta`: "δ", `\epsilon`: "ε", `\varepsilon`: "ε", `\zeta`: "ζ", `\eta`: "η",
	`\theta`: "θ", `\iota`: "ι", `\kappa`: "κ", `\lambda`: "λ", `\mu`: "μ", `\nu`: "ν", `\xi`: "ξ", `\pi`: "π", `\rho`: "ρ",
	`\sigma`: "σ", `\tau`: "τ", `\upsilon`: "υ", `\phi`: "φ", `\chi`: "χ", `\psi`: "ψ", `\omega`: "ω",

	`\Gamma`: "Γ", `\Delta`: "Δ", `\Theta`: "Θ", `\Lambda`: "Λ", `\Xi`: "Ξ", `\Pi`: "Π", `\Sigma`: "Σ", `\Phi`: "Φ",
	`\Psi`: "Ψ", `\Omega`: "Ω",

	`\_0`: "₀", `\_1`: "₁", `\_2`: "₂", `\_3`: "₃", `\_4`: "₄", `\_5`: "₅", `\_6`: "₆", `\_7`: "₇", `\_8`: "₈", `\_9`: "₉",
}

// completeSymbol completes a word that starts with a backslash.
func completeSymbol(word string) completion {
	found := completion{word: word}
	for _, name := range slices.Sorted(maps.Keys(symbols)) {
		if strings.HasPrefix(name, word) {
			found.choices = append(found.choices, choice{name, name + " " + symbols[name]})
		}
	}
	// In order, a whole name comes before the longer ones that start with it.
	if len(found.choices) == 1 || symbols[word] != "" {
		found.choices = []choice{{text: symbols[found.choices[0].text]}}
	}
	return found
}

// spelledOutSymbol finds an operator's name that was typed without the Tab that turns it into the symbol.
func spelledOutSymbol(input string) (name, symbol string) {
	for _, name := range []string{`\oplus`, `\otimes`, `\epsilon`} {
		if strings.Contains(input, name) {
			return name, symbols[name]
		}
	}
	return "", ""
}
