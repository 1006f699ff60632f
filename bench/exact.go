package main

import "fmt"

// exact compares fractions with their floats. Every cycle of A is negative, so that its star converges.
func (s *suite) exact() error {
	const data = "draw() = %s(-ceil(1000 * rand(500, 500))//ceil(12 * rand(500, 500)))\n" +
		"A = draw(); B = draw()\nwork() = %s"
	for _, job := range []struct{ name, work string }{
		{"A ⊗ B", "(A ⊗ B)[1, 2]"}, {"A^*", "(A^*)[1, 2]"}, {"eigenvalue(A)", "eigenvalue(A)"},
	} {
		own, _, err := timeScript(30, fmt.Sprintf(data, "exact", job.work), nil)
		if err != nil {
			return err
		}
		floats, _, err := timeScript(30, fmt.Sprintf(data, "float", job.work), nil)
		if err != nil {
			return err
		}
		row("exact `"+job.name+"`, n = 500, denominators up to 12", duration(own), "floats "+duration(floats),
			fmt.Sprintf("%.1f times as long", own/floats), verdict("at most 5 times", own <= 5*floats))
	}
	return nil
}
