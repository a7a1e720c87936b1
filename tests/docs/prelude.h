/* What a fragment of C in the manual may use without declaring it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <treaty/codec.h>
#include <treaty/model.h>
#include <treaty/rti.h>
#include <treaty/treaty.h>

extern treaty_federate *fed;
extern treaty_model *model;
extern treaty_fom *fom;
extern treaty_object me;
extern treaty_attribute at;
