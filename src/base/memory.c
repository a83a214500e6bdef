#include "base/memory.h"

#include "base/cgroup.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20 };

/* Large blocks come straight from the system: they arrive zeroed, cost nothing until touched, can have
 * huge pages, and go back when freed. AddressSanitizer watches only the heap, so there none does. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HEAP_ONLY
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(HEAP_ONLY)
static const size_t smallest_mapped_block = SIZE_MAX;
#else
static const size_t smallest_mapped_block = 1 << 20;
#endif

/* Sits in the cache line before each block. */
typedef struct {
    size_t size;
    void *mapping; /* NULL for a block on the heap */
    size_t mapping_size;
} block_header;

static atomic_size_t bytes_in_use;

static block_header *header_of(void *block)
{
    return (block_header *)((char *)block - MEMORY_ALIGNMENT);
}

static block_header *take_from_heap(size_t size)
{
    void *start;
    if (posix_memalign(&start, MEMORY_ALIGNMENT, size) != 0)
        return NULL;
    return memset(start, 0, size);
}

static block_header *take_from_system(size_t size)
{
    size_t mapping_size = size + HUGE_PAGE;
    char *mapping = mmap(NULL, mapping_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    block_header *header = (block_header *)(mapping + (-(uintptr_t)mapping & (HUGE_PAGE - 1)));
#ifdef MADV_HUGEPAGE
    madvise(header, size, MADV_HUGEPAGE);
#endif
    header->mapping = mapping;
    header->mapping_size = mapping_size;
    return header;
}

static bool could_fit(size_t count, size_t item_size)
{
    size_t size;
    if (__builtin_mul_overflow(count, item_size, &size))
        return false;
    return size < HUGE_PAGE || (size < memory_limit() && size + memory_in_use() < memory_limit());
}

void *memory_allocate(size_t count, size_t item_size, error *err)
{
    double megabytes = (double)count * (double)item_size / 1e6;
    if (!could_fit(count, item_size)) {
        error_set(err, "not enough memory: %.0f MB more are needed, and the limit is %.0f MB", megabytes,
                  (double)memory_limit() / 1e6);
        return NULL;
    }
    size_t size = count * item_size;
    size_t padded = MEMORY_ALIGNMENT + size + MEMORY_SLACK;
    block_header *header = size < smallest_mapped_block ? take_from_heap(padded) : take_from_system(padded);
    if (!header) {
        error_set(err, "not enough memory: the system refused %.1f MB", megabytes);
        return NULL;
    }
    header->size = size;
    atomic_fetch_add(&bytes_in_use, size);
    return (char *)header + MEMORY_ALIGNMENT;
}

bool memory_reserve(void *pointer_to_array, size_t count, size_t item_size, error *err)
{
    void *array;
    memcpy(&array, pointer_to_array, sizeof array);
    size_t capacity = array ? header_of(array)->size / item_size : 0;
    if (array && count <= capacity)
        return true;
    size_t ample = capacity + capacity / 2 + 8;
    void *larger = memory_allocate(array && ample > count ? ample : count, item_size, err);
    if (!larger)
        return false;
    if (array)
        memcpy(larger, array, capacity * item_size);
    memory_free(array);
    memcpy(pointer_to_array, &larger, sizeof larger);
    return true;
}

void memory_free(void *block)
{
    if (!block)
        return;
    block_header *header = header_of(block);
    atomic_fetch_sub(&bytes_in_use, header->size);
    if (header->mapping)
        munmap(header->mapping, header->mapping_size);
    else
        free(header);
}

void memory_discard(void *block, size_t size)
{
    /* Whole huge pages only, and not the first, which holds the header. */
    block_header *header = header_of(block);
    if (header->mapping && size / HUGE_PAGE > 1)
        madvise((char *)header + HUGE_PAGE, (size / HUGE_PAGE - 1) * HUGE_PAGE, MADV_DONTNEED);
}

size_t memory_in_use(void)
{
    return atomic_load(&bytes_in_use);
}

size_t memory_limit(void)
{
    size_t limit = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur < limit)
        limit = address_space.rlim_cur;
    return cgroup_own().bytes < (double)limit ? (size_t)cgroup_own().bytes : limit;
}
