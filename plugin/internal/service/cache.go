package service

import (
	"crypto/sha256"
	"sync"

	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/plugin/pb"
)

// A cache forgets its oldest results beyond this many, or this many bytes of them.
const (
	cacheEntries = 4096
	cacheBytes   = 32 << 20
)

// cache has equal problems of one call solved once, also when they come at the same time.
type cache struct {
	mutex   sync.Mutex
	results map[[sha256.Size]byte]func() *pb.Record
	queue   []cached
	size    int
}

type cached struct {
	key  [sha256.Size]byte
	size int
}

// get returns the result for a problem, which callers share and must not change.
func (c *cache) get(problem []byte, solve func() *pb.Record) *pb.Record {
	key := sha256.Sum256(problem)
	c.mutex.Lock()
	result := c.results[key]
	if result == nil {
		if c.results == nil {
			c.results = map[[sha256.Size]byte]func() *pb.Record{}
		}
		result = sync.OnceValue(func() *pb.Record {
			record := solve()
			c.admit(cached{key, proto.Size(record)})
			return record
		})
		c.results[key] = result
	}
	c.mutex.Unlock()
	return result()
}

func (c *cache) admit(newest cached) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.queue, c.size = append(c.queue, newest), c.size+newest.size
	for len(c.queue) > cacheEntries || c.size > cacheBytes {
		delete(c.results, c.queue[0].key)
		c.queue, c.size = c.queue[1:], c.size-c.queue[0].size
	}
}
