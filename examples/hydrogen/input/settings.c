#include "input/settings.h"

#include "input/text.h"
#include "input/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool fail_at(failure *why, origin from) {
    return from.line > 0 ? fail_within(why, "%.1000s:%d: ", from.source, from.line)
                         : fail_within(why, "argument '%.200s': ", from.source);
}

static void remember(case_settings *settings, size_t offset, origin from) {
    if (settings->count < MAX_SETTINGS) {
        settings->made[settings->count].offset = offset;
        settings->made[settings->count++].from = from;
    }
}

static size_t offset_of(const case_settings *settings, const void *field) {
    return (size_t)((const char *)field - (const char *)settings->c);
}

/* The latest setting of a field, or -1. */
static int latest_setting(const case_settings *settings, size_t offset) {
    int i = settings->count - 1;
    while (i >= 0 && settings->made[i].offset != offset) {
        i--;
    }
    return i;
}

bool settings_given(const case_settings *settings, const void *field) {
    return latest_setting(settings, offset_of(settings, field)) >= 0;
}

bool settings_blame(const case_settings *settings, const void *field, const void *other_field) {
    int one = latest_setting(settings, offset_of(settings, field));
    int other = latest_setting(settings, offset_of(settings, other_field));
    int last = one > other ? one : other;
    return last >= 0 && fail_at(settings->why, settings->made[last].from);
}

/* A suggestion helps if no more than about half of the word has to change. */
static bool is_near(int distance, const char *name) {
    return distance <= 1 + (int)strlen(name) / 2;
}

static bool fail_unknown_section(const hydrogen_case *c, const char *name, failure *why) {
    if (strcmp(name, "source") == 0) {
        return fail(why, "a source needs a name, as in 'source.NAME'");
    }
    case_section nearest = case_section_at(c, 0);
    for (int i = 1; i < case_section_count(c); i++) {
        case_section section = case_section_at(c, i);
        if (text_distance(name, section.name) < text_distance(name, nearest.name)) {
            nearest = section;
        }
    }
    if (is_near(text_distance(name, nearest.name), name)) {
        return fail(why, "unknown section '%.200s'; did you mean '%s'?", name, nearest.name);
    }
    return fail(why,
                "unknown section '%.200s'; a region is 'rock.NAME', 'initial.NAME' or 'source.NAME', and "
                "--help lists the rest",
                name);
}

static bool fail_unknown_key(const hydrogen_case *c, const case_section *home, const char *name,
                             failure *why) {
    fail(why, "unknown key '%.80s' in [%s]; --help lists the keys", name, home->name);
    int best = -1;
    for (int i = 0; i < case_section_count(c); i++) {
        case_section section = case_section_at(c, i);
        bool elsewhere = strcmp(section.name, home->name) != 0;
        for (int k = 0; k < section.count; k++) {
            const char *candidate = section.keys[k].name;
            /* One name inside the other, as "rate" in "hydrogen_rate", is as near as one slip. */
            bool part = strlen(name) > 2 && strlen(candidate) > 2 &&
                        (strstr(candidate, name) || strstr(name, candidate));
            int distance = text_distance(name, candidate);
            distance = part && distance > 1 ? 2 : distance;
            int score = 2 * distance + 3 * elsewhere;
            if (is_near(distance, name) && (best < 0 || score < best)) {
                best = score;
                fail(why, "unknown key '%.80s' in [%s]; did you mean '%s.%s'?", name, home->name,
                     section.name, candidate);
            }
        }
    }
    return false;
}

static bool open_region(case_settings *settings, region_kind kind, const char *name, origin from,
                        case_section *section) {
    hydrogen_case *c = settings->c;
    bool valid = *name && strlen(name) < NAME_SIZE;
    for (const char *letter = name; *letter; letter++) {
        valid = valid && *letter != ']' && !iscntrl((unsigned char)*letter);
    }
    if (!valid) {
        return fail(settings->why, "a region's name takes 1 to %d bytes, with no ']' or control character",
                    NAME_SIZE - 1);
    }
    int region = 0;
    while (region < c->region_count &&
           (c->regions[region].kind != kind || strcmp(c->regions[region].name, name) != 0)) {
        region++;
    }
    if (region == c->region_count) {
        if (!case_add_region(c, kind, name)) {
            return fail(settings->why, "a case holds at most %d regions", MAX_REGIONS);
        }
        remember(settings, offset_of(settings, c->regions[region].name), from);
    }
    *section = case_region_section(c, region);
    return true;
}

bool settings_open_section(case_settings *settings, char *name, origin from, case_section *section) {
    const hydrogen_case *c = settings->c;
    name = text_trim(name);
    for (region_kind kind = 0; kind < REGION_KINDS; kind++) {
        const size_t length = strlen(region_prefixes[kind]);
        if (strncmp(name, region_prefixes[kind], length) == 0) {
            return open_region(settings, kind, text_trim(name + length), from, section) ||
                   fail_at(settings->why, from);
        }
    }
    for (int i = 0; i < case_section_count(c); i++) {
        *section = case_section_at(c, i);
        if (strcmp(section->name, name) == 0) {
            return true;
        }
    }
    return fail_unknown_section(c, name, settings->why) || fail_at(settings->why, from);
}

static bool set_key(case_settings *settings, const case_key *key, char *value, origin from) {
    int earlier = latest_setting(settings, key->offset);
    int earlier_line = earlier < 0 ? -1 : settings->made[earlier].from.line;
    if (earlier_line == 0) {
        return fail(settings->why, "repeated; an earlier argument sets it");
    }
    if (earlier_line > 0 && from.line > 0) {
        return fail(settings->why, "repeated; line %d sets it already", earlier_line);
    }
    if (key->offset == offsetof(hydrogen_case, format) && strtod(value, NULL) > CASE_FORMAT) {
        return fail(settings->why, "format %.20s needs a later release; this one reads up to format %d",
                    value, CASE_FORMAT);
    }
    remember(settings, key->offset, from);
    return value_read(settings->c, key, value, settings->why);
}

bool settings_set(case_settings *settings, const case_section *section, const char *name, char *value,
                  origin from) {
    failure *why = settings->why;
    for (int k = 0; k < section->count; k++) {
        if (strcmp(section->keys[k].name, name) == 0) {
            return set_key(settings, &section->keys[k], value, from) ||
                   fail_within(why, "%s.%s: ", section->name, name) || fail_at(why, from);
        }
    }
    return fail_unknown_key(settings->c, section, name, why) || fail_at(why, from);
}
