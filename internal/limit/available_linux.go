package limit

import (
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// availableMemory is a safe share of what the machine, the control group and
// ulimit -v allow. Going beyond any of them kills the process with no message.
var availableMemory = sync.OnceValue(func() float64 {
	available := float64(defaultMemory) * 2
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) == nil {
		available = float64(info.Totalram) * float64(info.Unit)
	}
	if group, ok := firstNumber("/sys/fs/cgroup/memory.max"); ok {
		available = min(available, group)
	}
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil {
		reservedPages, _ := firstNumber("/proc/self/statm")
		available = min(available, float64(space.Cur)-reservedPages*float64(os.Getpagesize()))
	}
	return max(0.75*available, 32<<20)
})

func firstNumber(path string) (float64, bool) {
	data, err := os.ReadFile(path)
	if err != nil {
		return 0, false
	}
	first, _, _ := strings.Cut(strings.TrimSpace(string(data)), " ")
	n, err := strconv.ParseFloat(first, 64)
	return n, err == nil
}
