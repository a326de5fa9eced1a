package main

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

var views = strings.Fields("modified magnus series verify order stability schemes improve design run trotter")

func (b browser) click(selector string, index int) {
	b.Helper()
	b.value(fmt.Sprintf(`document.querySelectorAll(%q)[%d].click()`, selector, index))
	b.await("done")
}

func (b browser) ask(view string) {
	b.Helper()
	b.click("[data-view="+view+"]", 0)
}

func (b browser) textOf(selector string) string {
	return b.value(fmt.Sprintf(`Array.from(document.querySelectorAll(%q), (each) => each.textContent).join(" ")`, selector))
}

// visitsEveryTab finds an answer in each, or a word on what it needs. No example may depend on the last resort for that,
// which passes on a command's refusal, unless the refusal names a value to give.
func (b browser) visitsEveryTab() {
	Equal(b.T, "the views", strconv.Itoa(len(views)),
		b.value(`new Set(Array.from(document.querySelectorAll("nav button"), (tab) => tab.dataset.view)).size`))
	for example := range Must(strconv.Atoi(b.value(`document.querySelectorAll("[data-line]").length`))) {
		b.click("[data-line]", example)
		line := b.text("command")
		Equal(b.T, line, "", b.textOf(".error, .failed, .need"))
		for _, view := range views {
			start := time.Now()
			b.ask(view)
			place, need := line+" → "+b.text("command"), b.textOf(".need")
			Equal(b.T, place, "", b.textOf(".error, .failed"))
			Equal(b.T, place+" says something", true, need != "" || len(b.text("result")) > 30)
			if strings.Contains(need, "needs more than") && !strings.Contains(need, "--set") {
				b.Errorf("%s: %s", place, need)
			}
			if time.Since(start) > 2*time.Second {
				b.Log(place, time.Since(start))
			}
		}
	}
}

// keepsTheStart follows the start of the Kepler example through two tabs.
func (b browser) keepsTheStart() {
	b.click("[data-line*='-1/|x|']", 0)
	b.ask("verify")
	b.ask("run")
	b.enter("language", "csv")
	b.enter("steps", "2")
	b.shows("", "run", "strang", "--potential=-1/|x|", "--damping=0", "--dim=2", "--x0=1,0", "--p0=0,1.2", "--steps=2")
}

// opensOldLinks takes addresses as the releases 42e2060 and 6ebb1a4 wrote them.
func (b browser) opensOldLinks(site string) {
	for line, args := range map[string][]string{
		"modified strang --order 1 --term 'A=x*p' --term B=s^2": {"strang", "--order=1", "--term=A=x*p", "--term=B=s^2", "--format", "mathml"},
		"modified strang --operator 'H=X0 X1 + Z0' --time 1 --tolerance 1e-3": {
			"strang", "--operator=H=X0 X1 + Z0", "--time=1", "--tolerance=1e-3", "--format", "mathml"},
		"run strang --potential x^2 --steps 3":               {"run", "strang", "--potential=x^2", "--steps=3"},
		"stability --rule momentum --curvature 1:100 --tune": {"stability", "--rule=momentum", "--curvature=1:100", "--tune"},
		"check --rule momentum --rule heavy-ball":            {"check", "--rule=momentum", "--rule=heavy-ball"},
		"schemes strang bm4 --damping 0":                     {"schemes", "strang", "bm4", "--damping=0"},
		"order --tableau rk4":                                {"order", "--tableau=rk4"},
		"series 'log(exp(X)*exp(Y))' --degree 3":             {"series", "log(exp(X)*exp(Y))", "--degree=3", "--format", "mathml"},
	} {
		b.open(site + "#" + url.PathEscape(line))
		b.shows("", args...)
	}
}

func (b browser) takesFiles(site string) {
	const heun = "0 |\n1 | 1\n| 1/2 1/2\n"
	b.open(site + "#order")
	b.value(`Object.assign(document.getElementById("kind"), {value: "tableau"}).dispatchEvent(new Event("change"))`)
	b.await("done")
	b.value(fmt.Sprintf(`((dataTransfer) => {
		dataTransfer.items.add(new File([%q], "heun.txt"));
		document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	})(new DataTransfer())`, heun))
	b.do(chromedp.Poll(`document.getElementById("command").textContent.includes("<<<")`, nil))
	b.shows(heun, "order", "--tableau", "-")
	b.open(b.value("location.href"))
	Equal(b.T, "the file is in the link", heun, b.value(`document.getElementById("tableau").value`))
}

// photograph takes each view wide and light, and narrow and dark.
func (b browser) photograph(site string) {
	for width, theme := range map[int64]string{1200: "light", 390: "dark"} {
		scheme := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}}
		b.do(chromedp.EmulateViewport(width, 800), emulation.SetEmulatedMedia().WithFeatures(scheme))
		b.open(site)
		for _, view := range views {
			if view == "trotter" {
				b.click("[data-kind=operator]", 0)
			}
			b.ask(view)
			var picture []byte
			b.do(chromedp.CaptureScreenshot(&picture))
			Equal(b.T, "picture", nil, os.WriteFile(filepath.Join(*screenshots, view+"-"+theme+".png"), picture, 0o644))
		}
	}
}
