// Package parallel spreads independent tasks over the processors.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

// Do does tasks 0 to count − 1 on so many workers, or for 0 on one for each
// processor. It returns the context's error, or else the first in the order of the
// tasks. A panic becomes an error.
func Do(ctx context.Context, workers, count int, task func(i int) error) error {
	var group sync.WaitGroup
	errs, busy := make([]error, count), make(chan struct{}, cmp.Or(max(workers, 0), runtime.GOMAXPROCS(0)))
	for i := 0; i < count && ctx.Err() == nil; i++ {
		busy <- struct{}{}
		group.Go(func() {
			errs[i] = estimate.Guard(func() error { return task(i) })
			<-busy
		})
	}
	group.Wait()
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}
