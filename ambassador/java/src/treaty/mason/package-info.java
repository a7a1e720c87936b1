/** Runs MASON models as federates. Nothing outside this package needs MASON. */
package treaty.mason;
