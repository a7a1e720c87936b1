/* A federate that stands by the road and greets whoever is near. Its FOM module defines Greeting;
 * Walker comes from the other federate's module. */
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

int main(void)
{
    treaty_federate *federate;
    check(treaty_join(&federate, TREATY_SIZED(treaty_join_options, .fom = "greeter.xml")));
    treaty_attribute position = treaty_attribute_handle(federate, "Walker", "position");
    treaty_class greeting = treaty_interaction_class_handle(federate, "Greeting");
    treaty_parameter text = treaty_parameter_handle(federate, "Greeting", "text");
    check(treaty_publish(federate, greeting, NULL, 0));

    const double from = 6, to = 9;
    for (int time = 1; time <= 10; time++) {
        const treaty_result *near;
        check(treaty_advance_to(federate, time));
        check(treaty_query_range(federate, position, &from, &to, &near));
        for (size_t i = 0; i < near->count; i++) {
            const treaty_row *walker = &near->rows[i];
            printf("time %d: %s is at %g m\n", time, walker->name, walker->values[0].numbers[0]);
            treaty_value hello = treaty_string(text, "Hello!");
            check(treaty_send_interaction(federate, greeting, &hello, 1, NULL));
        }
    }
    check(treaty_resign(federate));
    return EXIT_SUCCESS;
}
