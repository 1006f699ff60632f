package data_test

import (
	"strconv"
	"strings"
	"testing"
)

const towns = "name,pop,duration,unit cost,id,note\nÅby,10,1,0.5,007,\nMill Lane,,2,1.5,12,shut\n"

func columnOf(formula, want string) script {
	return script{towns, "column(read(f), " + strconv.Quote(formula) + ")", want}
}

func TestFormulas(t *testing.T) {
	check(t, "a.csv", []script{
		columnOf("duration * (10000000000 * 10000000000) / 1e20", "[1,2]"),
		columnOf("-duration % 3 + 2 ** duration + 1 / 2", "[4.5,5.5]"),
		columnOf("pop ?? 0", "[10,0]"),
		columnOf("pop == nil ? -1 : round(log(pop), 1)", "[2.3,-1]"),
		columnOf("max(sqrt(4), $env['unit cost'] * 2, DURATION)", "[2,3]"),
		columnOf("let count = duration + 1; let b = count * count; b", "[4,9]"),
		columnOf("1 < duration <= 2 and not (name in ['a', 'b'])", "[false,true]"),
		columnOf("duration in 2..1000000000000", "[false,true]"),
		columnOf("name matches '^M.*e$' && name not contains 'x' || note == ''", "[true,true]"),
		columnOf("upper(name[:2]) + string(len(name)) + note", `["ÅB3","MI9shut"]`),
		columnOf("name | split(' ') | join('-')", `["Åby","Mill-Lane"]`),
		columnOf("split(replace(name, 'b', ' '), ' ')[-1]", `["y","Lane"]`),
		columnOf("float(id) + indexOf(name, 'y')", "[9,11]"),
		columnOf("note", `["","shut"]`),
		columnOf("pop", "error: line 3 … pop is blank"),
		columnOf("1 + pop * 2", "error: a.csv, line 3 … pop is blank … 1 + pop ▸* 2 … pop != nil"),
		columnOf("1 / (duration - 2)", "error: line 3 … division by zero"),
		columnOf("sqrt(-duration)", "error: line 2 … not a number"),
		columnOf("id == 12", `error: cannot compare the text "007" with the number 12`),
		columnOf("duration && true", "error: true or false"),
		columnOf("duration == 1 ? 'a' : 1", "error: line 3 … as in the rows before"),
		columnOf("date > 1", "error: no column date"),
		columnOf("popp", "error: did you mean pop"),
		columnOf("name == Mill", "error: single quotes"),
		columnOf("pop = 1", "error: character 5 … =="),
		columnOf("now()", "error: no function now"),
		columnOf("sqrt(1, 2)", "error: cannot take 2 arguments"),
		columnOf("name matches '('", "error: missing closing"),
		columnOf("len(1..1000000000)", "error: no loops"),
		columnOf("sum(1..9, sum(1..9, #))", "error: no function sum"),
		columnOf("repeat(name, 1e15)", "error: limit of 1 MiB"),
		columnOf("let a = repeat('a', 1e6); replace(a, '', a)", "error: limit of 1 MiB"),
		columnOf("repeat('a', 1e6) matches '(a*){900}b'", "error: limit for matches"),
		columnOf(strings.Repeat("(", 30000)+"1"+strings.Repeat(")", 30000), "error: nesting depth"),
		columnOf(strings.Repeat("1 < (", 40)+"1"+strings.Repeat(") < 2", 40), "error: limit of 10000 parts"),
		{towns, `where(read(f), "pop != nil && pop > 5").name`, `["Åby"]`},
		{towns, `t = where(read(f), "false"); t.pop; t.name; points(t, "pop")`, "[] [] []"},
		{towns, `where(read(f), "duration")`, "error: true or false"},
		{"a,x\nb,1\nc,2\nd,?\n", `where(read(f), "a != 'd' && x > 1").x`, "[2]"},
		{"a,x\nb,1\nc,2\nd,?\n", `where(read(f), "x > 1")`, `error: line 4, column x: "?" is not a number`},
		{towns, `column([row for row in read(f) if row.duration > 1], "name")`, `["Mill Lane"]`},
		{"", `r = [{x: 1, on: true}, {on: false, x: 2}]; where(r, "on").x; points(r, "x"); where([], "x > 1").x`,
			"[1] [[1],[2]] []"},
		{"", `where([{x: 1}, "a"], "true")`, "error: item 2 … not a record"},
	})
}

func TestMaps(t *testing.T) {
	const grid = "g = geo([10, 12], [179, -179])\n"
	check(t, "a.csv", []script{
		{"", grid + "round(g.points); g.centre; round(to_km(g, 11, -179))", "[[-109,-111],[109,111]] [11,180] [109,0]"},
		{"", grid + "round(to_latlon(g, g.points), 9)", "[[10,179],[12,-179]]"},
		{"", grid + "to_latlon(g, [0, 1e5])", "error: off the map"},
		{"", grid + "to_latlon(g, [1, 2, 3])", "error: [east, north]"},
		{"", "geo([-122], [37])", "error: swapped"},
		{"", "geo([1, 2], [3])", "error: 2 latitudes but 1 longitude"},
		{"", "geo([], [])", "error: at least one"},
		{"", "g = geo([30, 60], [0, 0])", "warning: 41%"},
	})
}

func TestWriting(t *testing.T) {
	const best = "best = minimize max(chebyshev(x, [0 0; 4 0])) over x[2] end\n"
	var scripts []script
	for _, name := range []string{"o.csv", "o.tsv", "o.json"} {
		o := "o = " + strconv.Quote(name) + "\n"
		scripts = append(scripts, []script{
			{"", o + "A = exp(600 * (rand(40, 5) - 0.5)); A[1] = [-inf, inf, -0.1, 1.234, 2^70]\n" +
				"write(o, A); read_matrix(o) == A", "true"},
			{"", o + "x = vcat(1e25 ^ rand(200), [inf, 1.234]); write(o, [{x: v} for v in x]); read(o).x == x", "true"},
			{"", o + `s = ["=1+1", "'=a", " @b", "-", "a,b;c", "say \"hi\"", "two\nlines", " padded ", "é"]` +
				"\nwrite(o, [{s: v, n: 1} for v in s]); read(o).s == s", "true"},
			{towns, o + "write(o, read(f)); read(o)[2]",
				`{"name":"Mill Lane","pop":null,"duration":2,"unit cost":1.5,"id":"12","note":"shut"}`},
			{"", o + best + "write(o, best); r = read(o)[1]; r.status; [r.value, r.x_1, r.lower_2]",
				`"optimal" [2,2,-2]`},
		}...)
	}
	check(t, "a.csv", append(scripts, []script{
		{"", `write(f, {name: ["a", "b"], at: [1 2; 3 4]}); read(f)`,
			`[{"name":"a","at_1":1,"at_2":2},{"name":"b","at_1":3,"at_2":4}]`},
		{"", `write(f, {a: [1], b: [1, 2]})`, "error: equally long"},
		{"", `write(f, {a: 1, b: {c: 2}})`, "error: .json"},
		{"", `write("a.txt", 1)`, "error: .csv"},
		{"", `write("a.lp", 1)`, "error: the result of minimize"},
		{"", best + `write("a.geojson", best)`, "error: geo = g"},
		{"", best + `write("a.geojson", best, geo = geo(50, 4)); round(read("a.geojson")[1].lat, 9)`,
			"warning: LineString … 50"},
		{"", `write("a.geojson", minimize abs(x) over x end, geo = geo(50, 4))`, "error: two coordinates"},
		{"", `write("no/a.csv", 1)`, "error: cannot write"},
	}...))
}
