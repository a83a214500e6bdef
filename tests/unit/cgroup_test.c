#include "base/cgroup.h"

#include "base/cpu.h"
#include "support.h"

#include <sched.h>

static const char unified_mount[] =
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    "30 22 0:26 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";

static void put(const char *path, const char *text)
{
    error err;
    assert_true(file_write(path, text, strlen(text), &err));
}

static void takes_the_tightest_group_of_version_2(void **state)
{
    (void)state;
    put("two/proc/self/mountinfo", unified_mount);
    put("two/proc/self/cgroup", "0::/slurm/job_7/step:0\n");
    put("two/sys/fs/cgroup/slurm/job_7/step:0/cpu.max", "max 100000\n");
    put("two/sys/fs/cgroup/slurm/job_7/step:0/memory.max", "max\n");
    assert_true(isinf(cgroup_read("two").processors) && isinf(cgroup_read("two").bytes));

    put("two/sys/fs/cgroup/slurm/job_7/cpu.max", "800000 100000\n");
    put("two/sys/fs/cgroup/slurm/job_7/memory.max", "8589934592\n");
    put("two/sys/fs/cgroup/slurm/cpu.max", "125000 50000\n");
    put("two/sys/fs/cgroup/slurm/job_8/cpu.max", "10000 100000\n");
    assert_near(cgroup_read("two").processors, 2.5, 0);
    assert_near(cgroup_read("two").bytes, 8589934592.0, 0);
}

static void reads_a_container_that_sees_its_group_as_the_top(void **state)
{
    (void)state;
    put("box/proc/self/mountinfo", unified_mount);
    put("box/proc/self/cgroup", "0::/\n");
    put("box/sys/fs/cgroup/cpu.max", "50000 100000\n");
    assert_near(cgroup_read("box").processors, 0.5, 0);
}

static void follows_each_controller_of_version_1(void **state)
{
    (void)state;
    put("one/proc/self/mountinfo",
        "31 30 0:27 /docker/ab /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
        "32 30 0:28 /docker/ab /sys/fs/cgroup/cpu,cpuacct ro master:3 - cgroup cgroup rw,cpu,cpuacct\n"
        "33 30 0:29 / /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
    put("one/proc/self/cgroup", "5:cpuset:/other\n4:memory:/user\n3:cpu,cpuacct:/docker/ab/inner\n0::/\n");
    put("one/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put("one/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    assert_true(isinf(cgroup_read("one").processors));

    put("one/sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_quota_us", "300000\n");
    put("one/sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_period_us", "100000\n");
    put("one/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("one/sys/fs/cgroup/memory/user/memory.limit_in_bytes", "1000000\n");
    assert_near(cgroup_read("one").processors, 3, 0);
    assert_near(cgroup_read("one").bytes, 1e6, 0);
}

static void finds_no_limit_in_what_it_cannot_read(void **state)
{
    (void)state;
    assert_true(isinf(cgroup_read("absent").processors));
    put("odd/proc/self/mountinfo", unified_mount);
    put("odd/proc/self/cgroup", "nonsense\n0::/\n");
    put("odd/sys/fs/cgroup/cpu.max", "100000\n");
    put("odd/sys/fs/cgroup/memory.max", "");
    assert_true(isinf(cgroup_read("odd").processors) && isinf(cgroup_read("odd").bytes));
}

static void counts_threads_by_affinity(void **state)
{
    (void)state;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(cpu_thread_count(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_the_tightest_group_of_version_2),
        cmocka_unit_test(reads_a_container_that_sees_its_group_as_the_top),
        cmocka_unit_test(follows_each_controller_of_version_1),
        cmocka_unit_test(finds_no_limit_in_what_it_cannot_read),
        cmocka_unit_test(counts_threads_by_affinity),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
