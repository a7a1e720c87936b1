package treaty;

/** A call failed. The message names the thing, the cause and the way out. */
public final class TreatyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;

    TreatyException(Status status, String message) {
        super(message);
        this.status = status;
    }

    /** The kind of failure. */
    public Status status() {
        return status;
    }
}
