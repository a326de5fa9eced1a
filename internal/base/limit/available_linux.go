package limit

import (
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// availableMemory is a safe share of what the machine, the control group and
// ulimit -v and -d allow. Going beyond any of them kills the process with no message.
var availableMemory = sync.OnceValue(func() float64 {
	available := float64(defaultMemory) * 2
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) == nil {
		available = float64(info.Totalram) * float64(info.Unit)
	}
	if group, err := memlimit.FromCgroup(); err == nil {
		available = min(available, float64(group))
	}
	const sizeField, dataField = 0, 5
	available = min(available, leftUnder(syscall.RLIMIT_AS, sizeField), leftUnder(syscall.RLIMIT_DATA, dataField))
	return max(0.75*available, 32<<20)
})

// leftUnder returns a resource limit, less the pages in use that a field of /proc/self/statm counts.
func leftUnder(resource, field int) float64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil {
		return math.Inf(1)
	}
	pages := 0.0
	if data, err := os.ReadFile("/proc/self/statm"); err == nil && field < len(strings.Fields(string(data))) {
		pages, _ = strconv.ParseFloat(strings.Fields(string(data))[field], 64)
	}
	return float64(limit.Cur) - pages*float64(os.Getpagesize())
}
