package render

import (
	"regexp"
	"testing"
)

func TestMathML(t *testing.T) {
	noise := regexp.MustCompile(`</?mrow>| \w+="[^"]*"`)
	for latex, want := range map[string]string{
		`-\frac{1}{24}\beta(x)^{2}`: "<mo>−</mo><mfrac><mn>1</mn><mn>24</mn></mfrac><mi>β</mi><mo>(</mo><mi>x</mi><msup><mo>)</mo><mn>2</mn></msup>",
		`\sqrt[3]{x_{1}}f''`:        "<mroot><msub><mi>x</mi><mn>1</mn></msub><mn>3</mn></mroot><mi>f</mi><mo>′′</mo>",
		`<\mathit{a<b}`:             "<mo>&lt;</mo><mi>a&lt;b</mi>",
	} {
		if got := noise.ReplaceAllString(MathML(latex), ""); got != want {
			t.Errorf("%s gives %s", latex, got)
		}
	}
}
