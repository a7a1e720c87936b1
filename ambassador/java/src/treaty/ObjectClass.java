package treaty;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Gives a record that stands for an object class another name than its own. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ObjectClass {
    /** The dotted path, such as {@code "Agent.Forager"} for a subclass. */
    String value();
}
