/* A federate for the tests: exchanger CLASS ATTRIBUTE PATH NUMBER MODULE...
 * It registers an object whose attribute has the number at that path, or with "-" for the number
 * prints that attribute of each object as JSON. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <treaty/codec.h>
#include <treaty/treaty.h>

enum { CLASS = 1, ATTRIBUTE, PATH, NUMBER, FIRST_MODULE };

static void check(treaty_status status)
{
    if (status != TREATY_OK) {
        (void)fprintf(stderr, "%s\n", treaty_error_message());
        exit(EXIT_FAILURE);
    }
}

static const treaty_datatype *datatype_of(const treaty_federate *federate, treaty_member member)
{
    const treaty_member_info *info = treaty_fom_member(treaty_federation_fom(federate), member);
    check(info ? TREATY_OK : TREATY_ERROR_NOT_FOUND);
    return info->datatype;
}

static void print_values(treaty_federate *federate, const treaty_event *event, void *context)
{
    (void)context;
    for (size_t i = 0; i < event->value_count; i++) {
        const treaty_value *value = &event->values[i];
        char *json = NULL;
        check(treaty_decode_json(datatype_of(federate, value->member), value->data, value->size,
                                 &json));
        puts(json);
        treaty_free(json);
    }
}

static void send_number(treaty_federate *federate, treaty_class class, treaty_attribute attribute,
                        const char *path, double number)
{
    treaty_datum *datum = NULL;
    void *bytes = NULL;
    size_t length = 0;
    check(treaty_datum_new(&datum, datatype_of(federate, attribute)));
    check(treaty_datum_set_float(datum, path, number));
    check(treaty_datum_encode(datum, &bytes, &length));
    treaty_object object = 0;
    check(treaty_publish(federate, class, NULL, 0));
    check(treaty_register_object(federate, class, NULL, NULL, 0, NULL, &object));
    check(treaty_set(federate, object, treaty_bytes(attribute, bytes, length)));
    treaty_free(bytes);
    treaty_datum_free(datum);
}

int main(int argc, char **argv)
{
    if (argc <= FIRST_MODULE)
        return EXIT_FAILURE;
    size_t count = (size_t)argc - FIRST_MODULE;
    treaty_module *modules = calloc(count, sizeof *modules);
    for (size_t i = 0; modules && i < count; i++)
        modules[i].name = argv[FIRST_MODULE + i];
    treaty_federate *federate = NULL;
    treaty_callbacks callbacks = {sizeof callbacks, .reflect = print_values};
    treaty_status joined =
        treaty_join(&federate, TREATY_SIZED(treaty_join_options, .modules = modules,
                                            .module_count = count, .callbacks = &callbacks));
    free(modules);
    check(joined);
    treaty_class class = treaty_object_class_handle(federate, argv[CLASS]);
    treaty_attribute attribute = treaty_attribute_handle(federate, argv[CLASS], argv[ATTRIBUTE]);
    bool listening = strcmp(argv[NUMBER], "-") == 0;
    if (listening)
        check(treaty_subscribe(federate, class, &attribute, 1, NULL));
    check(treaty_advance_to(federate, 1));
    if (!listening)
        send_number(federate, class, attribute, argv[PATH], strtod(argv[NUMBER], NULL));
    check(treaty_advance_to(federate, 2));
    check(treaty_resign(federate));
    return EXIT_SUCCESS;
}
