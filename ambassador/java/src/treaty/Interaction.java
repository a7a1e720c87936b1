package treaty;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Makes a record stand for an interaction class, whose parameters are its components. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Interaction {
    /** The dotted path; by default the record's own name. */
    String value() default "";

    /** Whether it is sent without a timestamp. */
    boolean receiveOrder() default false;
}
