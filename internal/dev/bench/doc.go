// Bench times whole bchcalc processes beside the peers, checks their results, and
// writes Markdown tables. docs/performance.md describes the method.
//
//	go run ./internal/dev/bench [modified] [kinds] [series] [other] [release] [catalogue] [reach]
//
// FORM_SCRIPT is the path of a FORM program for the Strang workload, and BCH_PEER that
// of H. Hofstätter's program bch. Without them the peers' columns stay empty.
// BCHCALC_RELEASE is the path of the build that the suite release compares with.
package main
