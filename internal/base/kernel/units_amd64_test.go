package kernel

// Each AVX-512 tile runs on every processor with AVX-512, whichever of them is the faster there.
func init() {
	switch fastest.name {
	case avx512.name:
		unchosen = append(unchosen, fusedAVX512().unit(fastest.narrower))
	case fusedAVX512().name:
		unchosen = append(unchosen, avx512.unit(fastest.narrower))
	}
}
