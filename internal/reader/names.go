package reader

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/syntax"
)

// names records how each name is used, across all formulas of a reader.
type names struct {
	parameters map[string]fault.Place
	calls      map[string]*syntax.Node // the first call of each opaque function
	fields     map[string]bool         // written as ∇f or f''(p,p): a bare f is f(x)
}

func newNames() names {
	return names{map[string]fault.Place{}, map[string]*syntax.Node{}, map[string]bool{}}
}

func isBuiltin(name string) bool {
	return syntax.IsElementary(name) || name == "diff" || name == "ddt"
}

// survey records the names in a formula, and returns warnings about doubtful ones.
func (ns names) survey(root *syntax.Node, defined map[string]*definition) (warnings []error) {
	root.Walk(func(n *syntax.Node) {
		var warning error
		switch {
		case n.Kind == syntax.Gradient && n.Args[0].Kind == syntax.Name && !syntax.IsCoordinate(n.Args[0].Name):
			ns.fields[n.Args[0].Name] = true
		case n.Kind == syntax.Name && !syntax.IsCoordinate(n.Name):
			if _, known := ns.parameters[n.Name]; !known {
				ns.parameters[n.Name], warning = n.Place, doubtParameter(n)
			}
		case n.Kind == syntax.Call && !isBuiltin(n.Name):
			if n.Vectors != nil && len(n.Args) == 1 && n.Args[0].IsName("x") {
				ns.fields[n.Name] = true
			}
			if ns.calls[n.Name] == nil && !isContraction(n) {
				ns.calls[n.Name], warning = n, doubtFunction(n)
			}
		}
		if warning != nil && defined[n.Name] == nil {
			warnings = append(warnings, warning)
		}
	})
	return warnings
}

// isContraction reports whether a call has the form f'(p) or f'(∇g), which for a
// function of x means its gradient dotted with that vector.
func isContraction(n *syntax.Node) bool {
	return len(n.Slots) == 1 && len(n.Args) == 1 && n.Vectors == nil && (n.Args[0].IsName("p") || n.Args[0].Kind == syntax.Gradient)
}

// checkCall refuses a name that is used both as a parameter and as a function.
func (ns names) checkCall(n *syntax.Node) {
	if _, isParameter := ns.parameters[n.Name]; isParameter && !ns.fields[n.Name] {
		n.Place.Raisef("%[1]s is used both as a parameter and as a function; write %[1]s*(…) for a product, or give the function its argument everywhere", n.Name)
	}
}

var coordinateRun = regexp.MustCompile(`^([xp]\d*|s|t)+$`)

func doubtParameter(n *syntax.Node) error {
	var parts []string
	if coordinateRun.MatchString(n.Name) && strings.ContainsAny(n.Name[1:], "xpst") {
		parts = regexp.MustCompile(`[xpst]\d*`).FindAllString(n.Name, -1)
	}
	for cut := 2; cut < min(len(n.Name), len("epsilon")+1); cut++ {
		if _, greek := syntax.GreekLetter(n.Name[:cut]); greek && coordinateRun.MatchString(n.Name[cut:]) {
			parts = []string{n.Name[:cut], n.Name[cut:]}
		}
	}
	if parts == nil {
		return nil
	}
	return n.Place.Errorf("read as one parameter named %s; write %s for a product", n.Name, strings.Join(parts, "*"))
}

func doubtFunction(n *syntax.Node) error {
	_, greek := syntax.GreekLetter(n.Name)
	known := append(syntax.ElementaryNames(), "diff", "grad")
	if near := fault.Nearest(n.Name, known); len(n.Name) > 2 && !greek && near != "" && fault.Distance(strings.ToLower(n.Name), near) < 2 {
		return n.Place.Errorf("%s is read as an unknown function; did you mean %s?", n.Name, near)
	}
	if len(n.Name) > 1 && syntax.IsCoordinate(n.Name[:1]) && syntax.IsElementary(n.Name[1:]) {
		return n.Place.Errorf("%s is read as an unknown function; write %s*%s for a product", n.Name, n.Name[:1], n.Name[1:])
	}
	if len(n.Slots) == 0 && len(n.Args) == 1 && slices.Contains([]syntax.Kind{syntax.Sum, syntax.Number}, n.Args[0].Kind) {
		return n.Place.Errorf("%s is read as an unknown function; write %s*(…) for a product", n.Name, n.Name)
	}
	return nil
}
