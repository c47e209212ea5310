package app

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"

	"strongroom/storage/durable"
)

// profiled runs work, and writes its CPU and heap profile into a folder unless that is "". They name functions, and hold no data.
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
	if err = pprof.StartCPUProfile(cpu); err == nil {
		err = work()
		pprof.StopCPUProfile()
	}
	heap, failed := os.Create(filepath.Join(folder, "heap.pprof"))
	if failed == nil {
		runtime.GC()
		failed = errors.Join(pprof.WriteHeapProfile(heap), heap.Close())
	}
	return errors.Join(err, failed, cpu.Close())
}
