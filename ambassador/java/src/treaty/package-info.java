/**
 * Java federates for Treaty. Start with {@link treaty.Federate}, and {@link treaty.Rti} for an RTI
 * inside this process. Time, ownership and encoding are the work of the C library, libtreaty.
 */
package treaty;
