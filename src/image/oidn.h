/* The part of Open Image Denoise's C interface that denoise.c uses, as of version 2. It is declared here
 * because the library is often installed without its headers. */
#pragma once

#include "base/library.h"

typedef struct oidn_device oidn_device;
typedef struct oidn_filter oidn_filter;

enum { OIDN_DEVICE_TYPE_CPU = 1, OIDN_FORMAT_FLOAT3 = 3, OIDN_QUALITY_BALANCED = 5, OIDN_ERROR_NONE = 0 };

/* NOLINTBEGIN(readability-identifier-naming): the library's names */
oidn_device *oidnNewDevice(int type);
void oidnSetDeviceBool(oidn_device *device, const char *name, bool value);
void oidnSetDeviceInt(oidn_device *device, const char *name, int value);
void oidnCommitDevice(oidn_device *device);
void oidnReleaseDevice(oidn_device *device);

/* Takes the first error since the last call. With no device, that of oidnNewDevice. */
int oidnGetDeviceError(oidn_device *device, const char **message);

oidn_filter *oidnNewFilter(oidn_device *device, const char *type);
void oidnSetSharedFilterImage(oidn_filter *filter, const char *name, void *pixels, int format, size_t width,
                              size_t height, size_t offset, size_t pixel_stride, size_t row_stride);
void oidnSetFilterBool(oidn_filter *filter, const char *name, bool value);
void oidnSetFilterInt(oidn_filter *filter, const char *name, int value);
void oidnSetFilterProgressMonitorFunction(oidn_filter *filter, bool (*go_on)(void *context, double fraction),
                                          void *context);
void oidnCommitFilter(oidn_filter *filter);
void oidnExecuteFilter(oidn_filter *filter);
void oidnReleaseFilter(oidn_filter *filter);
/* NOLINTEND(readability-identifier-naming) */

// clang-format off
#define OIDN_FUNCTIONS(F) \
    F(oidnNewDevice) F(oidnSetDeviceBool) F(oidnSetDeviceInt) F(oidnCommitDevice) F(oidnReleaseDevice) \
    F(oidnGetDeviceError) F(oidnNewFilter) F(oidnSetSharedFilterImage) F(oidnSetFilterBool) \
    F(oidnSetFilterInt) F(oidnSetFilterProgressMonitorFunction) F(oidnCommitFilter) F(oidnExecuteFilter) \
    F(oidnReleaseFilter)
// clang-format on

/* Valid after oidn_load. */
extern struct oidn_functions {
    OIDN_FUNCTIONS(LIBRARY_POINTER)
} oidn;

/* Takes the file that PTLUA_OIDN names; or else the one that `make denoiser` fetched, or the system's. */
bool oidn_load(error *err);
