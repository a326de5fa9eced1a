package butcher

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestShapesOfTheMatrix(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"A = zeros(3); A(2,1) = 4; A(3,2) = 5; b = [1 2 3]", "[[] [4] [ 5]] [[1 2 3]]", ""},
		{"A = [[4], [0, 5]]\nb = [1, 2, 3]", "[[] [4] [0 5]] [[1 2 3]]", "read as its second"},
		{"double A[] = {0, 0, 4, 0};\ndouble b[] = {1, 2};", "[[0 0] [4 0]] [[1 2]]", ""},
		{"A = [0 0; 1 0];\nb = [1 2];\n%{\nbhat = [0 1];\n%}", "[[0 0] [1 0]] [[1 2]]", ""},
		{"0 |\n4 | 4\n5 |    5\n  | 1  2  3", "[[] [4] [5]] [[1 2 3]]", "line 3, column 8: this is read as entry 1"},
		{"0 |\n4 |   4\n5 |   0   5\n  | 1/2 1/4 1/4", "[[] [4] [0 5]] [[1/2 1/4 1/4]]", ""},
	} {
		table := Read(c.text)
		warnings := strings.Join(table.Warnings, "\n")
		Equal(t, c.text, c.want, fmt.Sprint(table.A, table.Weights))
		isAsWarned := strings.Contains(warnings, c.warning) && (warnings == "") == (c.warning == "")
		Equal(t, c.text+" warns "+warnings, true, isAsWarned)
	}
}
