/* What the three programs share: their options, and giving up. */
#include "program.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "world.h"

enum { EXIT_USAGE = 2, MAX_STEPS = 100000000, MAX_THINK = 1000000, MAX_FIRST = 1000000 };
enum { MAX_PACE = 60 };

static int number(const char *option, const char *text, int least, int most)
{
    char *end;
    long long value = strtoll(text, &end, 10);
    if (end == text || *end || value < least || value > most) {
        fprintf(stderr, "tileworld: %s takes a whole number from %d to %d, not \"%s\"\n", option,
                least, most, text);
        exit(EXIT_USAGE);
    }
    return (int)value;
}

static double seconds(const char *option, const char *text)
{
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0 && value <= MAX_PACE)) {
        fprintf(stderr, "tileworld: %s takes seconds from 0 to %d, not \"%s\"\n", option, MAX_PACE,
                text);
        exit(EXIT_USAGE);
    }
    return value;
}

settings parse_settings(int argc, char **argv)
{
    static const struct option options[] = {
        {"steps", required_argument, NULL, 's'},  {"seed", required_argument, NULL, 'x'},
        {"agents", required_argument, NULL, 'a'}, {"first", required_argument, NULL, 'f'},
        {"think", required_argument, NULL, 't'},  {"pace", required_argument, NULL, 'p'},
        {"json", no_argument, NULL, 'j'},         {0},
    };
    settings chosen = {.steps = 1000, .seed = 1, .agents = 32, .first = 1, .think = 1};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 's')
            chosen.steps = number("--steps", optarg, 1, MAX_STEPS);
        else if (option == 'x')
            chosen.seed = number("--seed", optarg, 0, INT32_MAX);
        else if (option == 'a')
            chosen.agents = number("--agents", optarg, 1, MAX_AGENTS);
        else if (option == 'f')
            chosen.first = number("--first", optarg, 1, MAX_FIRST);
        else if (option == 't')
            chosen.think = number("--think", optarg, 0, MAX_THINK);
        else if (option == 'p')
            chosen.pace = seconds("--pace", optarg);
        else if (option == 'j')
            chosen.json = true;
        else
            exit(EXIT_USAGE);
    }
    if (optind < argc) {
        fprintf(stderr, "tileworld: \"%s\" is not an option\n", argv[optind]);
        exit(EXIT_USAGE);
    }
    return chosen;
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("tileworld: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void *allocated(void *memory)
{
    if (!memory)
        fail("out of memory");
    return memory;
}
