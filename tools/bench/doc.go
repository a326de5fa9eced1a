// Bench times whole bchcalc processes beside the peers, checks their results, and
// writes Markdown tables. docs/performance.md describes the method.
//
//	go run ./tools/bench [modified] [kinds] [series] [other] [particles] [decisions] [release] [catalogue] [reach]
//	go run ./tools/bench [planets] [trotter]
//
// FORM must be on the path, and BCH_PEER is the path of H. Hofstätter's program bch. Without them the
// peers' columns stay empty. BCHCALC_RELEASE is the path of the build that the suite release compares with.
// The suite modified calls FLINT through the Python that FLINT_PYTHON names.
// The suites planets and particles call REBOUND through the Python that REBOUND_PYTHON names.
// The suite trotter also takes h2o.txt and n2.txt, as OpenFermion prints them, from the folder BCHCALC_MOLECULES.
package main
