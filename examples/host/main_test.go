package main

import "log"

func Example() {
	if err := site("rule.trop", defaultRule); err != nil {
		log.Fatal(err)
	}
	// Output:
	// within 15 km: build at [4.75 2.75], and nobody waits over 12 minutes
	// within 5 km: infeasible, short by 1.5 km
}
