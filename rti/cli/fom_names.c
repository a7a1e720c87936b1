/* Turns a FOM's names, which may contain anything, into distinct C and C++ identifiers. */
#include <string.h>

#include "rti/cli/fom.h"

/* Keywords, and the macros without an underscore that compilers and common headers define. */
static const char reserved[] =
    " alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class "
    "co_await co_return co_yield compl complex concept const const_cast consteval constexpr "
    "constinit continue decltype default delete do double dynamic_cast else enum errno explicit "
    "export extern false float for friend goto i386 if imaginary inline int linux long mutable "
    "namespace new noexcept noreturn not not_eq nullptr operator or or_eq private protected public "
    "register reinterpret_cast requires restrict return short signed sizeof static static_assert "
    "static_cast stderr stdin stdout struct switch template this thread_local throw true try "
    "typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile "
    "while xor xor_eq BUFSIZ EOF FALSE I INFINITY NAN NFDBITS NULL TRUE WCONTINUED WEXITED WNOHANG "
    "WNOWAIT WSTOPPED WUNTRACED ";

GHashTable *c_scope_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static void append_spelling(GString *out, const char *name)
{
    for (; *name; name = g_utf8_next_char(name)) {
        if (g_ascii_isalnum(*name))
            g_string_append_c(out, *name);
        else if (*name & 0x80)
            g_string_append_printf(out, "u%04X", g_utf8_get_char(name));
        else if (out->len && out->str[out->len - 1] != '_') /* C++ reserves two in a row */
            g_string_append_c(out, '_');
    }
}

static bool is_taken(GHashTable *scope, GHashTable *outer, const char *name,
                     const char *const *suffixes)
{
    for (; suffixes && *suffixes; suffixes++) {
        g_autofree char *derived = g_strconcat(name, *suffixes, NULL);
        if (g_hash_table_contains(scope, derived))
            return true;
    }
    return g_hash_table_contains(scope, name) || (outer && g_hash_table_contains(outer, name));
}

/* A name's value in the scope is the last number that was put after it to tell it apart. */
static const char *take(GHashTable *scope, GHashTable *outer, const char *wanted,
                        const char *const *suffixes)
{
    char *name = g_strdup(wanted);
    guint number = MAX(GPOINTER_TO_UINT(g_hash_table_lookup(scope, wanted)), 1);
    while (is_taken(scope, outer, name, suffixes)) {
        g_free(name);
        name =
            g_strdup_printf("%s%s%u", wanted, g_str_has_suffix(wanted, "_") ? "" : "_", ++number);
    }
    if (number > 1)
        g_hash_table_insert(scope, g_strdup(wanted), GUINT_TO_POINTER(number));
    for (; suffixes && *suffixes; suffixes++)
        g_hash_table_insert(scope, g_strconcat(name, *suffixes, NULL), NULL);
    g_hash_table_insert(scope, name, NULL);
    return name;
}

const char *c_global_name(GHashTable *scope, const char *stem, const char *name,
                          const char *const *suffixes)
{
    g_autoptr(GString) wanted = g_string_new(stem);
    append_spelling(wanted, "_");
    append_spelling(wanted, name);
    return take(scope, NULL, wanted->str, suffixes);
}

const char *c_member_name(GHashTable *scope, GHashTable *globals, const char *name)
{
    g_autoptr(GString) wanted = g_string_new(NULL);
    append_spelling(wanted, name);
    if (!g_ascii_isalpha(*wanted->str))
        g_string_prepend_c(wanted, 'n');
    g_autofree char *word = g_strdup_printf(" %s ", wanted->str);
    bool like_macro = strchr(word, '_') && !strpbrk(word, G_CSET_a_2_z);
    if (like_macro || strstr(reserved, word) || g_str_has_suffix(wanted->str, "_t"))
        append_spelling(wanted, "_");
    return take(scope, globals, wanted->str, NULL);
}
