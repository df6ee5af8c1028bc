// Runs a sketch on a simulated Uno. Each argument after the firmware is a line to type, and waits for its answer.
// One that starts with '+' is typed 0.3 s after the one before, without waiting.
// It prints "pulse PIN START WIDTH" for each pulse, and "typed" and "said" for each line, with times in microseconds.
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>

static avr_t *board;
static double rose[20];
static char line[200];
static int length, answers;

static double now(void) { return board->cycle / 16.0; }

static void on_pin(avr_irq_t *irq, uint32_t level, void *which) {
    long pin = (long)which;
    if (level && !rose[pin]) rose[pin] = now();
    if (!level && rose[pin]) {
        printf("pulse %ld %.1f %.1f\n", pin, rose[pin], now() - rose[pin]);
        rose[pin] = 0;
    }
}

static void on_letter(avr_irq_t *irq, uint32_t letter, void *unused) {
    if (letter == '\n') {
        printf("said %.1f %.*s\n", now(), length, line);
        length = 0;
        answers++;
    } else if (letter != '\r' && length < 200) {
        line[length++] = letter;
    }
}

static void run_for(double microseconds) {
    for (double end = now() + microseconds; now() < end;) avr_run(board);
}

int main(int count, char **arguments) {
    elf_firmware_t firmware = {{0}};
    elf_read_firmware(arguments[1], &firmware);
    board = avr_make_mcu_by_name("atmega328p");
    avr_init(board);
    firmware.frequency = 16000000;
    avr_load_firmware(board, &firmware);
    uint32_t flags = 0;
    avr_ioctl(board, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    avr_irq_register_notify(avr_io_getirq(board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_letter, NULL);
    for (long pin = 2; pin < 20; pin++) {
        char port = pin < 8 ? 'D' : pin < 14 ? 'B' : 'C';
        int bit = pin < 8 ? pin : pin < 14 ? pin - 8 : pin - 14;
        avr_irq_register_notify(avr_io_getirq(board, AVR_IOCTL_IOPORT_GETIRQ(port), bit), on_pin, (void *)pin);
    }
    avr_irq_t *input = avr_io_getirq(board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
    for (int i = 2; i <= count; i++) {
        const char *text = i < count ? arguments[i] : "";
        if (*text == '+') {
            run_for(3e5);
            text++;
        } else {
            while (answers < i - 1 && now() < 60e6) run_for(1000);
            run_for(7e4);
        }
        printf("typed %.1f %s\n", now(), text);
        for (; *text; text++) {
            avr_raise_irq(input, *text);
            run_for(200);
        }
        avr_raise_irq(input, '\n');
    }
    return 0;
}
