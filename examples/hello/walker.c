/* A federate that walks along a road and listens for greetings. Its FOM module defines Walker;
 * Greeting comes from the other federate's module. */
#include <stdio.h>
#include <stdlib.h>
#include <treaty/treaty.h>

static void check(treaty_status status)
{
    if (status != TREATY_OK) {
        fprintf(stderr, "%s\n", treaty_error_message());
        exit(EXIT_FAILURE);
    }
}

static void hear(treaty_federate *federate, const treaty_event *greeting, void *context)
{
    (void)context;
    char *text;
    check(treaty_get_string(federate, &greeting->values[0], &text));
    printf("time %g: heard \"%s\"\n", greeting->time, text);
    treaty_free(text);
}

int main(void)
{
    treaty_federate *federate;
    check(treaty_join(&federate, TREATY_SIZED(treaty_join_options, .fom = "walker.xml")));
    check(treaty_set_callbacks(federate, TREATY_SIZED(treaty_callbacks, .interaction = hear)));
    treaty_class walker = treaty_object_class_handle(federate, "Walker");
    treaty_attribute position = treaty_attribute_handle(federate, "Walker", "position");
    treaty_class greeting = treaty_interaction_class_handle(federate, "Greeting");
    check(treaty_publish(federate, walker, NULL, 0));
    check(treaty_subscribe(federate, greeting, NULL, 0, NULL));

    treaty_object me;
    check(treaty_register_object(federate, walker, "Ada", NULL, 0, NULL, &me));
    for (int time = 1; time <= 10; time++) {
        check(treaty_set(federate, me, treaty_float(position, 1.5 * time)));
        check(treaty_advance_to(federate, time));
    }
    check(treaty_resign(federate));
    return EXIT_SUCCESS;
}
