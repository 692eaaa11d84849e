// A libvulkan.so.1 that forwards to the real loader, with the disguises and faults that README.md lists.
#define _GNU_SOURCE
#define VK_NO_PROTOTYPES
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define HOOKED(EACH) \
    EACH(GetDeviceProcAddr) EACH(EnumeratePhysicalDevices) EACH(EnumerateDeviceExtensionProperties) EACH(CreateDevice) \
    EACH(GetPhysicalDeviceProperties) EACH(GetPhysicalDeviceProperties2) EACH(CreateShaderModule) EACH(WaitSemaphores) \
    EACH(GetSemaphoreCounterValue) EACH(QueueSubmit) EACH(AllocateMemory) EACH(CmdDispatch)
#define DECLARE(name) static PFN_vk##name name;
HOOKED(DECLARE)
static PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
static VkPhysicalDevice cards[2];
static _Atomic int lost, waits, submits, allocations, shaders;

#define TRACE(...) do { \
    FILE *trace = getenv("TRACE") ? fopen(getenv("TRACE"), "a") : NULL; \
    if (trace) fprintf(trace, __VA_ARGS__), fclose(trace); \
} while (0)

static int reached(const char *variable, int count) {
    int is_reached = getenv(variable) && count >= atoi(getenv(variable));
    if (is_reached) TRACE("fault %s\n", variable);
    return is_reached;
}

// The card that is listed first has the higher address, as drivers keep to no order.
static unsigned bus_of(VkPhysicalDevice card) { return card == cards[0] ? 0x82 : 0x41; }

static VkResult myEnumeratePhysicalDevices(VkInstance instance, uint32_t *count, VkPhysicalDevice *found) {
    VkResult result = EnumeratePhysicalDevices(instance, count, found);
    for (uint32_t at = 0; found && at < *count && at < 2; at++) cards[at] = found[at];
    return result;
}

static VkResult myEnumerateDeviceExtensionProperties(VkPhysicalDevice card, const char *layer, uint32_t *count, VkExtensionProperties *found) {
    VkResult result = EnumerateDeviceExtensionProperties(card, layer, count, found);
    if (found) found[*count] = (VkExtensionProperties){VK_EXT_PCI_BUS_INFO_EXTENSION_NAME, 2};
    ++*count;
    return result;
}

static void disguise(VkPhysicalDeviceProperties *properties) {
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    strcpy(properties->deviceName, "Stand-in GPU");
    if (getenv("SMALL")) properties->limits.maxStorageBufferRange = 5 << 18;
}

static void myGetPhysicalDeviceProperties(VkPhysicalDevice card, VkPhysicalDeviceProperties *properties) {
    GetPhysicalDeviceProperties(card, properties);
    disguise(properties);
}

static void myGetPhysicalDeviceProperties2(VkPhysicalDevice card, VkPhysicalDeviceProperties2 *properties) {
    GetPhysicalDeviceProperties2(card, properties);
    disguise(&properties->properties);
    for (VkBaseOutStructure *next = properties->pNext; next; next = next->pNext)
        if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT)
            ((VkPhysicalDevicePCIBusInfoPropertiesEXT *)next)->pciBus = bus_of(card);
}

static VkResult myCreateDevice(VkPhysicalDevice card, const VkDeviceCreateInfo *wanted, const VkAllocationCallbacks *allocator, VkDevice *device) {
    const char *extensions[wanted->enabledExtensionCount + 1];
    VkDeviceCreateInfo real = *wanted;
    real.ppEnabledExtensionNames = extensions;
    real.enabledExtensionCount = 0;
    for (uint32_t at = 0; at < wanted->enabledExtensionCount; at++)
        if (strcmp(wanted->ppEnabledExtensionNames[at], VK_EXT_PCI_BUS_INFO_EXTENSION_NAME))
            extensions[real.enabledExtensionCount++] = wanted->ppEnabledExtensionNames[at];
    TRACE("open %02x\n", bus_of(card));
    return getenv("NO_OPEN") ? VK_ERROR_INITIALIZATION_FAILED : CreateDevice(card, &real, allocator, device);
}

static VkResult myWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *wait, uint64_t timeout) {
    VkResult result = WaitSemaphores(device, wait, timeout);
    if (reached("NO_MEMORY_AT_WAIT", ++waits)) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return (lost |= reached("LOSE_AT_WAIT", waits)) ? VK_ERROR_DEVICE_LOST : result;
}

static VkResult myGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *value) {
    return lost ? VK_ERROR_DEVICE_LOST : GetSemaphoreCounterValue(device, semaphore, value);
}

static VkResult myQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *work, VkFence fence) {
    TRACE("submit %p\n", (void *)queue);
    return (lost |= reached("LOSE_AT_SUBMIT", ++submits)) ? VK_ERROR_DEVICE_LOST : QueueSubmit(queue, count, work, fence);
}

static VkResult myAllocateMemory(VkDevice device, const VkMemoryAllocateInfo *wanted, const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    return reached("NO_MEMORY_AT", ++allocations) ? VK_ERROR_OUT_OF_DEVICE_MEMORY : AllocateMemory(device, wanted, allocator, memory);
}

static void myCmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    TRACE("dispatch %u\n", x * y * z);
    CmdDispatch(commands, x, y, z);
}

static VkResult myCreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *wanted, const VkAllocationCallbacks *allocator, VkShaderModule *module) {
    char path[4096];
    FILE *file;
    if (getenv("DUMP") && snprintf(path, sizeof path, "%s-%d.spv", getenv("DUMP"), shaders++) && (file = fopen(path, "wb"))) {
        fwrite(wanted->pCode, 1, wanted->codeSize, file);
        fclose(file);
    }
    VkShaderModuleCreateInfo real = *wanted;
    float *code = memcpy(malloc(wanted->codeSize), wanted->pCode, wanted->codeSize);
    for (size_t at = 0; getenv("MISCOMPILE") && at < wanted->codeSize / 4; at++)
        if (code[at] == 0.6931472f) code[at] *= 1.001f;
    real.pCode = (uint32_t *)code;
    VkResult result = CreateShaderModule(device, &real, allocator, module);
    free(code);
    return result;
}

static PFN_vkVoidFunction myGetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction hook(const char *name, PFN_vkVoidFunction real) {
#define HOOK(f) if (real && (!strcmp(name, "vk" #f) || !strcmp(name, "vk" #f "KHR"))) return f = (PFN_vk##f)real, (PFN_vkVoidFunction)my##f;
    HOOKED(HOOK)
    return real;
}

static PFN_vkVoidFunction myGetDeviceProcAddr(VkDevice device, const char *name) { return hook(name, GetDeviceProcAddr(device, name)); }

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    if (!GetInstanceProcAddr) GetInstanceProcAddr = dlsym(dlopen(LOADER, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND), "vkGetInstanceProcAddr");
    return hook(name, GetInstanceProcAddr(instance, name));
}

// These act only if the library is preloaded.
int fsync(int file) {
    if (getenv("SYNC_ERROR")) return errno = atoi(getenv("SYNC_ERROR")), -1;
    return ((int (*)(int))dlsym(RTLD_NEXT, "fsync"))(file);
}

int rename(const char *from, const char *to) {
    static int tries;
    if (getenv("HELD_FOR") && strstr(to, "held.json") && ++tries <= atoi(getenv("HELD_FOR"))) return errno = EACCES, -1;
    return ((int (*)(const char *, const char *))dlsym(RTLD_NEXT, "rename"))(from, to);
}
