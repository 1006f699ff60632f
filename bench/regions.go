package main

import "fmt"

const lakeScript = `P = 1000 * rand(100000, 2); w = 1 + 9 * rand(100000)
turn = 6.283185307179586 * (0:9999) / 10000
shore = 200 + 40 * sin(7 * turn) + 10 * sin(97 * turn) + 2 * rand(10000)
lake = hcat(500 + shore * cos(turn), 500 + shore * sin(turn))
homes = 1000 * rand(1000, 2)
`

func (*suite) regions() error {
	for _, c := range []struct{ work, block string }{
		{
			"100,000 points beside a lake with 10,000 corners",
			"minimize max(w * euclidean(x, P)) over x[2] subject to not inside(x, lake) end",
		},
		{"the same, rectilinear", "minimize max(w * rectilinear(x, P)) over x[2] subject to not inside(x, lake) end"},
		{
			"100,000 points and 1,000 discs to keep out of",
			"minimize max(w * euclidean(x, P)) over x[2] subject to euclidean(x, homes) >= 45 end",
		},
		{
			"the place farthest from 100,000 points",
			"maximize min(euclidean(x, P)) over x[2] subject to 0 <= x <= 1000 end",
		},
	} {
		own, _, err := timeScript(3, lakeScript+"work() = ("+c.block+").value", nil)
		if err != nil {
			return fmt.Errorf("%s: %w", c.work, err)
		}
		row(c.work, duration(own), "", "", verdict("about 1 s", own <= 1.5))
	}
	return nil
}
