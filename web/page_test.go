package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"flag"
	"fmt"
	"html"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

var screenshots = flag.String("screenshots", "", "write a picture of each view to this folder")

type browser struct {
	*testing.T
	ctx     context.Context
	program string // the command, compiled for this machine
}

func (b browser) do(actions ...chromedp.Action) {
	b.Helper()
	if err := chromedp.Run(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) value(script string) (text string) {
	b.Helper()
	b.do(chromedp.Evaluate("String("+script+")", &text))
	return text
}

func (b browser) await(state string) {
	b.Helper()
	b.do(chromedp.WaitReady(`body[data-state="` + state + `"]`))
}

func (b browser) open(address string) {
	b.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
	b.await("done")
}

func (b browser) enter(id, text string) {
	b.Helper()
	b.value(fmt.Sprintf(`Object.assign(document.getElementById(%q), {value: %q}).dispatchEvent(new Event("input"))`, id, text))
}

func (b browser) text(id string) string {
	return b.value(fmt.Sprintf("document.getElementById(%q).textContent", id))
}

var tag = regexp.MustCompile(`<[^>]*>`)

// shows compares the page with the same command in a terminal.
func (b browser) shows(input string, args ...string) {
	b.Helper()
	b.await("done")
	command := exec.Command(b.program, args...)
	command.Stdin = strings.NewReader(input)
	output, _ := command.Output() // a missed order is a result too, with the exit status 1
	want := string(output)
	if args[len(args)-1] == "mathml" {
		want = html.UnescapeString(tag.ReplaceAllString(want, ""))
	}
	Equal(b.T, "there is a result", true, len(want) > 30)
	Equal(b.T, strings.Join(args, " "), want, b.text("result"))
}

func TestThePage(t *testing.T) {
	Needs(t, "command -v chromium")
	site := build()
	var packed bytes.Buffer
	packer := Must(gzip.NewWriterLevel(&packed, gzip.BestCompression))
	for _, content := range site {
		Must(packer.Write(content))
	}
	if packer.Close() != nil || packed.Len() > 6e6 {
		t.Errorf("the site has %d bytes compressed", packed.Len())
	}
	server := httptest.NewServer(site)
	defer server.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.NoSandbox)...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	b := browser{t, ctx, filepath.Join(t.TempDir(), "bchcalc")}
	Must(exec.Command("go", "build", "-o", b.program, "github.com/bchcalc/bchcalc/cmd/bchcalc").Output())

	b.open(server.URL)
	b.shows("", "strang", "--damping", "beta(x)s", "--format", "mathml")
	Equal(t, "typeset", "true", b.value(`document.querySelector("#result mfrac") instanceof MathMLElement`))

	b.enter("potential", "x^4 + 2*)")
	b.await("done")
	Equal(t, "the place of an error", ")", b.value(`document.querySelector("#potential-notes mark").textContent`))

	b.enter("potential", "g'(x)")
	edited := []string{"strang", "--potential", "g'(x)", "--damping", "beta(x)s", "--format", "mathml"}
	b.shows("", edited...)
	link := b.value("location.href")

	b.enter("order", "14")
	b.await("working")
	b.value(`document.getElementById("stop").click()`)
	b.await("stopped")
	b.value(`Worker = class extends Worker { constructor(script) { super(script); window.newest = this } }`)
	b.enter("order", "")
	b.shows("", edited...)

	const killWorker = `(newest.terminate(), newest.dispatchEvent(new ErrorEvent("error")))`
	b.enter("order", "14")
	b.await("working")
	b.value(killWorker)
	b.await("done")
	Equal(t, "a dead worker is reported", true, strings.Contains(b.text("notes"), "broke down"))
	b.enter("order", "")
	b.shows("", edited...)
	b.value(killWorker) // while it is idle
	b.enter("order", "")
	b.shows("", edited...)

	b.open(link)
	b.shows("", edited...)

	const table = "w1 = 1.3512071929596578\nw2 = -1.7024143839193153\nw3 = 1.3512071919596578"
	b.value(`document.querySelector("[data-view=order]").click()`)
	audit := []string{"order", "--scheme-file", "-", "--expect-order", "4", "--potential", "g'(x)", "--damping", "beta(x)s"}
	b.enter("weights", table)
	b.enter("expected", "4")
	b.shows(table, audit...)
	Equal(t, "the weights hide the name", "true", b.value(`document.getElementById("scheme").parentElement.hidden`))
	Equal(t, "the slip", true, strings.Contains(b.text("result"), "Slip"))
	b.open(b.value("location.href"))
	b.shows(table, audit...)

	const attack = `<img src=x onerror="window.attacked=1">`
	for view, ids := range map[string]string{"modified": "scheme kinetic potential damping order more", "order": "weights expected", "series": "expression degree"} {
		b.value(`location.hash = "` + view + `"`)
		b.do(chromedp.WaitReady(`[data-view="` + view + `"][aria-pressed="true"]`))
		for id := range strings.FieldsSeq(ids) {
			b.enter(id, attack)
			b.await("done")
			Equal(t, id, "1 undefined true", b.value(`[document.images.length, String(window.attacked), !!document.querySelector(".error")].join(" ")`))
			b.enter(id, "")
		}
	}
	b.visitsEveryTab()
	b.keepsTheStart()
	Equal(t, "the catalogue", "true", b.value(`document.querySelectorAll("#catalogue option").length > 50`))
	b.opensOldLinks(server.URL)
	b.takesFiles(server.URL)

	if *screenshots != "" {
		b.photograph(server.URL)
	}
}
