package rule

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// componentSpellings holds how each name such as x1 was first typed. A formula takes x_1 for x1, and a program does not.
type componentSpellings map[string]string

func (c componentSpellings) check(tokens source.Tokens) {
	for i, token := range tokens {
		c.check(token.Inside)
		name := strings.Replace(token.Text, "_", "", 1)
		if _, _, isComponent := syntax.Component(name); token.Kind != source.Word || !isComponent {
			continue
		}
		if earlier, isSeen := c[name]; isSeen && earlier != token.Text {
			tokens[i:i+1].Place().Raisef("%s and %s would be one variable; give one of them another name",
				earlier, token.Text)
		}
		c[name] = token.Text
	}
}
