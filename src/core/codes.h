/* The kinds of thing that a message can be about. Programs rely on these names, so none may change
 * or go. docs/c-api.md says what each means. Many messages share a code, and one code may serve an
 * error and a warning. */
#ifndef NDFA_CORE_CODES_H
#define NDFA_CORE_CODES_H

#define EACH_CODE(X)                              \
    /* The call */                                \
    X(WRONG_CALL, "wrong_call")                   \
    X(USAGE, "usage")                             \
    X(BAD_VALUE, "bad_value")                     \
    X(MISSING_OPTION, "missing_option")           \
    X(CONFLICTING_OPTIONS, "conflicting_options") \
    X(IMPOSSIBLE_REQUEST, "impossible_request")   \
    X(NO_EFFECT, "no_effect")                     \
    X(UNAVAILABLE, "unavailable")                 \
    X(OUT_OF_STEP, "out_of_step")                 \
    X(CANCELLED, "cancelled")                     \
    /* Resources */                               \
    X(OUT_OF_MEMORY, "out_of_memory")             \
    X(MEMORY_LIMIT, "memory_limit")               \
    X(TOO_LARGE, "too_large")                     \
    X(CANNOT_READ, "cannot_read")                 \
    X(CANNOT_WRITE, "cannot_write")               \
    X(WOULD_OVERWRITE, "would_overwrite")         \
    X(CHECKPOINT, "checkpoint")                   \
    /* Reading */                                 \
    X(UNSUPPORTED_FORMAT, "unsupported_format")   \
    X(AMBIGUOUS_FORMAT, "ambiguous_format")       \
    X(AMBIGUOUS_COLUMNS, "ambiguous_columns")     \
    X(AMBIGUOUS_HEADER, "ambiguous_header")       \
    X(AMBIGUOUS_DECIMAL, "ambiguous_decimal")     \
    X(MALFORMED, "malformed")                     \
    X(DAMAGED, "damaged")                         \
    X(WRONG_COUNT, "wrong_count")                 \
    X(EMPTY, "empty")                             \
    X(ENCODING, "encoding")                       \
    X(BAD_NUMBER, "bad_number")                   \
    X(BAD_NODE, "bad_node")                       \
    X(REPEATED_NODE, "repeated_node")             \
    X(NO_SUCH_COLUMN, "no_such_column")           \
    X(MISSING_WEIGHTS, "missing_weights")         \
    X(NOT_SYMMETRIC, "not_symmetric")             \
    X(READ_AS, "read_as")                         \
    X(PASSED_OVER, "passed_over")                 \
    X(WEIGHT_COLUMN, "weight_column")             \
    X(WEIGHTS_TRANSFORMED, "weights_transformed") \
    X(DOUBTFUL_WEIGHTS, "doubtful_weights")       \
    X(DUPLICATES_MERGED, "duplicates_merged")     \
    X(ZERO_WEIGHTS, "zero_weights")               \
    X(DIRECTIONS, "directions")                   \
    X(TWO_MODE, "two_mode")                       \
    X(POINTS, "points")                           \
    X(NODE_NAMES, "node_names")                   \
    X(SIMILAR_NAMES, "similar_names")             \
    X(DOUBTFUL_INPUT, "doubtful_input")           \
    X(BAD_INPUT, "bad_input")                     \
    /* Labels */                                  \
    X(NO_LABELS, "no_labels")                     \
    X(MISSING_LABELS, "missing_labels")           \
    X(UNKNOWN_NODES, "unknown_nodes")             \
    X(DOUBTFUL_LABEL, "doubtful_label")           \
    X(OVERLAPPING_LABELS, "overlapping_labels")   \
    /* Results */                                 \
    X(UNPLACED, "unplaced")                       \
    X(ARBITRARY_LABELS, "arbitrary_labels")       \
    X(NO_STRUCTURE, "no_structure")               \
    X(K_TOO_LARGE, "k_too_large")                 \
    X(UNSTABLE, "unstable")                       \
    X(LOPSIDED, "lopsided")                       \
    X(COMPONENTS_JOINED, "components_joined")     \
    X(MAX_K_REACHED, "max_k_reached")             \
    X(NOT_CONVERGED, "not_converged")             \
    X(BELOW_MIN_SIZE, "below_min_size")           \
    X(SEARCH, "search")                           \
    X(UPDATE, "update")                           \
    X(CLIPPED, "clipped")

#define AS_CONSTANT(constant, name) CODE_##constant,
typedef enum { NO_MESSAGE, EACH_CODE(AS_CONSTANT) } message_code;
#undef AS_CONSTANT

#endif
