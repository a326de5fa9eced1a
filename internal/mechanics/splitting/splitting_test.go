package splitting

import (
	"reflect"
	"testing"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
)

func TestASystemStartsWithItsStructure(t *testing.T) {
	if first := reflect.TypeFor[bracket.System]().Field(0); first.Type != reflect.TypeFor[structure.Structure]() {
		t.Errorf("the first field is %s", first.Name)
	}
}
