/* Preloaded into QEMU, in place of the host's side of two parallel ports.
 *
 * The first is the port under test. What the guest writes to the second one's data register
 * appears in the first one's status register, so a test can make edges on the guest's own clock.
 */
#include <linux/ioctl.h>
#include <linux/ppdev.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct {
    unsigned char data, control;
} ports[2];
static int first = -1;

int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    unsigned char *byte = va_arg(arguments, unsigned char *);
    va_end(arguments);
    if (_IOC_TYPE(request) != PP_IOCTL) return syscall(SYS_ioctl, descriptor, request, byte);

    if (first < 0) first = descriptor;
    int which = descriptor != first;
    switch ((unsigned)request) {
    case PPWDATA: ports[which].data = *byte; break;
    case PPRDATA: *byte = ports[which].data; break;
    case PPWCONTROL: ports[which].control = *byte; break;
    case PPRCONTROL: *byte = ports[which].control; break;
    case PPRSTATUS: *byte = ports[1].data; break;
    }
    return 0;
}
