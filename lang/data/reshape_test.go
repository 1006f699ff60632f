package data_test

import "testing"

func TestTablesFromColumnsAndRecords(t *testing.T) {
	const file = "name,pop\na,1\nb,\n"
	check(t, "t.csv", []script{
		{file, `table({n: [1, 2], s: "x"}); table([{a: 1}, {b: 2}]); len(table({}))`,
			`[{"n":1,"s":"x"},{"n":2,"s":"x"}] [{"a":1,"b":null},{"a":null,"b":2}] 0`},
		{file, `t = read(f); table(t, {pop: [3, 4], big: [3, 4] .> 3}); t[1]`,
			`[{"name":"a","pop":3,"big":false},{"name":"b","pop":4,"big":true}] {"name":"a","pop":1}`},
		{file, `table({at: [1 2; 3 4]}).at`, `[[1,2],[3,4]]`},
		{file, `table(read(f), {k: 0}).pop`, "error: t.csv, line 3, column pop … blank"},
		{file, `table(read(f), {k: [1, 2, 3]})`, "error: k has 3 entries … 2 rows"},
		{file, `table({n: 1})`, "error: no field … table([{n: 1}])"},
		{file, `t = read(f); t.k = [1, 2]`, "error: does not change … table(t, {"},
		{file, `sort(read(f), by = "pop")`, "error: t.csv, line 3, column pop"},
		{file, `t = read(f); reverse(t).name; unique(t[[1, 2, 1]]).name; t[t.name .== "b"].name; keys(t); len(t[1])`,
			`["b","a"] ["a","b"] ["b"] ["name","pop"] 2`},
		{file, `v = read(f).name; v = append(v, 5); upper(v)`, "error: item 3 is"},
		{file, `read("C:\temp\new.csv")`, "error: raw string … `C:\\temp\\new.csv`"},
	})
}

func TestJoin(t *testing.T) {
	const file = "id,name,x\n2,Quay,3\n1,Mill ,oops\n7,Heath,5\n8,,6\n"
	const left = `a = table({name: ["Mill", "Quay", "Mill", "Heth"], x: 1:4}); `
	check(t, "t.csv", []script{
		{file, left + `join(a[2:2], read(f), on = "name")`, `[{"name":"Quay","x":2,"id":2,"x_2":3}]`},
		{file, left + `join(a, read(f), on = "name", missing = "drop").id`, `[1,2,1]`},
		{file, left + `join(a, read(f), on = "name", missing = "blank")[4]`,
			`{"name":"Heth","x":4,"id":null,"x_2":null}`},
		{file, left + `join(a, read(f), on = "name", missing = "blank").id`,
			"error: row 4, which has no match in t.csv, column id"},
		{file, left + `join(a, read(f), on = "name", missing = "drop")[2:3].x_2`,
			`error: t.csv, line 3, column x: "oops"`},
		{file, left + `join(a, read(f), on = "name")`,
			`error: row 4: "Heth" has no match in t.csv … "Heath" … missing = "drop"`},
		{file, left + `join(read(f), a, on = "name", missing = "drop")`,
			`error: "Mill" matches 2 rows … row 1 … row 3`},
		{file, left + `join(a, read(f))`, `error: on = "name"`},
		{file, left + `join(a, read(f), on = "name", missing = "keep")`, `error: "drop" or "blank"`},
		{file, `join([{id: "7"}, {id: "A1"}], read(f), on = "id", missing = "blank").name`, `["Heath",""]`},
		{file, `join([{id: 7}, {id: 8}], read(f)[[]], on = "id", missing = "blank").name`, `["",""]`},
		{file, `join([{id: 7}, {id: 8}], read(f)[[]], on = "id", missing = "blank")[2].name`, `""`},
		{file, `len(join([{name: ""}], read(f), on = "name", missing = "drop")); len(join([], read(f), on = "name"))`,
			`0 0`},
		{file, `join([{id: 2, name: "Quay"}, {id: 2, name: "Heath"}], read(f), ` +
			`on = ["id", "name"], missing = "drop").x`,
			`[3]`},
		{file, `join(["a", "b"], sep = "-"); join(list = [1, 2]); join([], ",")`, `"a-b" "12" ""`},
	})
}

func TestGroupAndPivot(t *testing.T) {
	const file = "from,to,km\nb,1,5\na,2,6\nb,2,7\na,1,\n"
	check(t, "t.csv", []script{
		{file, `[{k: g.key, to: g.rows.to} for g in group(read(f), "from")]`,
			`[{"k":"b","to":[1,2]},{"k":"a","to":[2,1]}]`},
		{file, `group(read(f), ["to", "from"])[2].key; group(read(f), "km")[4].key; group([], "k")`,
			`{"to":2,"from":"a"} "" []`},
		{file, `pivot(read(f), "from", "to", "km", blank = 0)`,
			`{"matrix":[[5,7],[0,6]],"rows":["b","a"],"cols":[1,2]}`},
		{file, `pivot(read(f)[1:3], "from", "to", "km", blank = -1).matrix`, `[[5,7],[-1,6]]`},
		{file, `pivot(read(f)[1:3], "from", "to", "km")`, `error: no row with from "a" and to "1" … blank = inf`},
		{file, `pivot(read(f), "from", "to", "km")`, "error: line 5, column km … blank"},
		{file, `pivot(read(f)[[1, 2, 1]], "from", "to", "km")`, `error: the pair "b", "1" is given again`},
		{file, `pivot(read(f), "km", "to", "to")`, "error: line 5, column km … a name is needed"},
		{file, `pivot(read(f), "to", "to", "from")`, `error: "b" is not a number`},
	})
}
