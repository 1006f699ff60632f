package source

import "testing"

func TestDecode(t *testing.T) {
	for _, test := range []struct {
		raw, want string
		intact    bool
	}{
		{"", "", true},
		{"\ufeffa\r\nb\rc\r\r\n", "a\nb\nc\n\n", true},
		{"caf\xe9", "caf\ufffd", false},
		{"\xff\xfe\xb8\x03\r\x00\n\x00\x35\xd8\xd8\xdf", "θ\n𝟘", true},
		{"\xfe\xff\x03\xb8", "θ", true},
		{"\xff\xfea\x00b", "a\ufffd", false},
		{"\xfe\xff\xd8\x35", "\ufffd", false},
	} {
		if got, intact := Decode(test.raw); got != test.want || intact != test.intact {
			t.Errorf("Decode(%q) = %q, %v; want %q, %v", test.raw, got, intact, test.want, test.intact)
		}
	}
}
