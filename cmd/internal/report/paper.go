package report

import "strings"

// inWords names the paper's results as its readers know them. A label is invisible in print.
var inWords = map[string]string{
	"ass:reg":           "regularity",
	"ass:cert":          "positive certificate",
	"ass:bea":           "backward error",
	"thm:rate":          "the rate theorem",
	"prop:quadratic":    "the quadratic case",
	"lem:bregman_lyap":  "the Lyapunov lemma",
	"cor:aux_transfer":  "transfer of a Lyapunov function",
	"cor:state_dep":     "state-dependent damping",
	"eq:cjbracket":      "the contact-Jacobi bracket",
	"app:bch":           "the appendix on BCH",
	"ex:strang_bch":     "the Strang example",
	"eq:Hdot":           "the evolution of H",
	"app:lyapunov":      "the Lyapunov appendix",
	"eq:lyap_master_id": "the proof of the Lyapunov lemma",
	"prop:lift":         "the lift of time",
	"eq:strang_modH":    "the Strang example",
	"lem:contact_bch":   "the contact BCH lemma",
	"lem:mod_conformal": "the lemma on the modified conformal factor",
	"eq:yoshida":        "Yoshida's composition",
}

// Title returns a label such as ass:cert(ii) in words, with the number of its item.
func Title(label string) string {
	stem, item, hasItem := strings.Cut(label, "(")
	title, ok := inWords[strings.TrimSpace(stem)]
	if !ok {
		panic("report: no words for the label " + label)
	}
	if hasItem {
		return title + " (" + item
	}
	return title
}
