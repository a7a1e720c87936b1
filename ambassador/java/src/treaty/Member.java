package treaty;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says more of a record's component than its Java type does. A parameter can have only a {@link
 * #datatype} or be {@link #inherited}.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Member {
    /** A datatype that the standard or another module defines. */
    String datatype() default "";

    /** Whether a class above declares it, so that this one does not. */
    boolean inherited() default false;

    /** Who may write it. */
    Kind kind() default Kind.OWNED;

    /** The attributes of one group are stored and moved together. */
    String group() default "";

    /** The least value of a cumulative attribute, as decimal text. */
    String min() default "";

    /** The greatest value of a cumulative attribute, as decimal text. */
    String max() default "";

    /** Whether it is sent without a timestamp. */
    boolean receiveOrder() default false;
}
