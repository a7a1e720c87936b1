/* A federate that only joins, as its environment says, so that a test has a founder to kill. */
#include <treaty/treaty.h>

int main(void)
{
    treaty_federate *federate = NULL;
    return treaty_join(&federate, NULL) || treaty_resign(federate);
}
