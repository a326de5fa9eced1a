// Command web builds the page that runs bchcalc in a browser. With -o DIR it writes the
// static site there; without, it serves the site on localhost. It needs a checkout.
package main
