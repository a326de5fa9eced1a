package limit

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// figuresInTables counts how often each number stands in the last column of a table.
func figuresInTables(page string) map[int64]int {
	spelt := strings.NewReplacer(",", "", " million", "000000", "16 MB", "16777216", "2²⁰", "1048576",
		"10¹⁵", "1000000000000000")
	counts := map[int64]int{}
	for _, cell := range regexp.MustCompile(`(?m)[^|\n]+\|$`).FindAllString(page, -1) {
		for _, digits := range regexp.MustCompile(`\d+`).FindAllString(spelt.Replace(cell), -1) {
			counts[fault.Must(strconv.ParseInt(digits, 10, 64))]++
		}
	}
	return counts
}

func TestThePageListsEachLimit(t *testing.T) {
	figures := figuresInTables(string(fault.Must(os.ReadFile("../../../docs/limits.md"))))
	positions := token.NewFileSet()
	file := fault.Must(parser.ParseFile(positions, "limit.go", nil, 0))
	scope := fault.Must(new(types.Config).Check("limit", positions, []*ast.File{file}, nil)).Scope()
	for _, name := range scope.Names() {
		value, _ := constant.Int64Val(constant.ToInt(scope.Lookup(name).(*types.Const).Val()))
		if figures[value]--; figures[value] < 0 {
			t.Errorf("docs/limits.md lacks %s = %d", name, value)
		}
	}
}
