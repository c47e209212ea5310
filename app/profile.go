package app

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"time"

	"strongroom/storage/durable"
)

const heapInterval = 30 * time.Second

// profiled runs work, and writes profiles of its CPU time, heap and waits into a folder unless that is "". They name functions, and hold no data.
func profiled(folder string, work func() error) error {
	if folder == "" {
		return work()
	}
	if err := os.MkdirAll(folder, durable.DirMode); err != nil {
		return err
	}
	cpu, err := os.Create(filepath.Join(folder, "cpu.pprof"))
	if err != nil {
		return err
	}
	runtime.SetBlockProfileRate(int(time.Millisecond))
	if err = pprof.StartCPUProfile(cpu); err == nil {
		err = whileProfilingHeap(folder, work)
		pprof.StopCPUProfile()
	}
	return errors.Join(err, cpu.Close(), writeProfile(folder, "block"))
}

// whileProfilingHeap renews the heap's profile while work runs, since at its end nearly all is freed.
func whileProfilingHeap(folder string, work func() error) (failure error) {
	ended := make(chan error)
	go func() { ended <- work() }()
	for {
		failure = writeProfile(folder, "heap")
		select {
		case err := <-ended:
			return errors.Join(err, failure)
		case <-time.After(heapInterval):
		}
	}
}

func writeProfile(folder, name string) error {
	file, err := os.Create(filepath.Join(folder, name+".pprof"))
	if err != nil {
		return err
	}
	return errors.Join(pprof.Lookup(name).WriteTo(file, 0), file.Close())
}
