// Package manual holds the tests that keep the README, the docs and the examples true.
//
// They run every script and Go program shown, and compare the output; and they generate the reference page from the
// built-in functions' declarations. To rewrite what is shown, run
//
//	go test ./tools/manual -update
package manual
