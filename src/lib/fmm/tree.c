#include "fmm/tree.h"

enum { LEAF_POINTS = 56, GROUP = TS_ROW_GROUP };

/* Where to split [first, end), or 0 for a leaf. Boxes split near their geometric centre, so they
 * follow graded poles. A gap wider than half the box is cut out even from a small one: its root
 * must meet the clusters on both sides term by term, and should take no others along. */
static int64_t split_point(const double *pole, int64_t first, int64_t end)
{
    const int64_t count = end - first;
    if (count <= GROUP)
        return 0;
    const double radius = (pole[end] - pole[first]) / 2;
    const int64_t central = first + ts_count_up_to(pole + first, count, pole[first] + radius) - 1;
    if (pole[central + 1] - pole[central] > radius)
        return central > first ? central : central + 1;
    if (count <= LEAF_POINTS)
        return 0;
    const int64_t left = ts_clamp(central - first, count / 4, count - count / 4);
    return first + (left + GROUP / 2) / GROUP * GROUP;
}

static struct ts_box make_box(const double *pole, int64_t first, int64_t end)
{
    return (struct ts_box){
        .first = first, .end = end, .interval = {pole[first], (pole[end] - pole[first]) / 2}};
}

/* Splits the top box, and so on down. Returns false if that takes more than `room` boxes. */
static bool make_boxes(struct ts_fmm_tree *tree, int64_t count, int64_t room)
{
    tree->boxes[0] = make_box(tree->pole, 0, count);
    tree->box_count = 1;
    for (struct ts_box *box = tree->boxes; box < tree->boxes + tree->box_count; box++) {
        const int64_t middle = split_point(tree->pole, box->first, box->end);
        if (!middle)
            continue;
        if (tree->box_count + 2 > room)
            return false;
        box->child = tree->box_count;
        tree->boxes[tree->box_count++] = make_box(tree->pole, box->first, middle);
        tree->boxes[tree->box_count++] = make_box(tree->pole, middle, box->end);
    }
    return true;
}

/* Walks all pairs, splitting the wider box until the two are well separated or both leaves. What a
 * list has no room for is only counted. */
static void pair(struct ts_fmm_tree *tree, struct ts_box *target, int64_t source_index)
{
    const struct ts_box *source = &tree->boxes[source_index];
    const double distance = ts_larger(tree->pole[source->first] - tree->pole[target->end],
                                      tree->pole[target->first] - tree->pole[source->end]);
    if (ts_well_separated(ts_larger(target->interval.radius, source->interval.radius), distance)) {
        if (target->far.end < target[1].far.first)
            tree->far[target->far.end] = source_index;
        target->far.end++;
    } else if (target->child &&
               (!source->child || target->interval.radius >= source->interval.radius)) {
        pair(tree, &tree->boxes[target->child], source_index);
        pair(tree, &tree->boxes[target->child + 1], source_index);
    } else if (source->child) {
        pair(tree, target, source->child);
        pair(tree, target, source->child + 1);
    } else if (target->near.end > target->near.first && target->near.end <= target[1].near.first &&
               tree->near[target->near.end - 1].end == source->first) {
        tree->near[target->near.end - 1].end = source->end;
    } else if (target->near.end++ < target[1].near.first) {
        tree->near[target->near.end - 1] = (struct ts_range){source->first, source->end};
    }
}

/* Empties a list, and gives it room for what it has counted, or `least`. */
static void make_room(struct ts_range *list, int64_t least, int64_t *total)
{
    const int64_t count = ts_max(list->end - list->first, least);
    *list = (struct ts_range){*total, *total};
    *total += count;
}

/* A box's room ends where the next one's starts, so there is one more beyond the last. The first
 * walk has the room that evenly spread poles need, and a second one what that has counted. */
static tristar_status make_lists(struct ts_fmm_tree *tree)
{
    enum { USUAL_FAR = 8, USUAL_NEAR = 2 };
    struct ts_box *end = tree->boxes + tree->box_count;
    *end = (struct ts_box){0};
    for (bool fit = false; !fit;) {
        int64_t far = 0;
        int64_t near = 0;
        for (struct ts_box *box = tree->boxes; box <= end; box++) {
            make_room(&box->far, USUAL_FAR, &far);
            make_room(&box->near, USUAL_NEAR, &near);
        }
        ts_block_release(&tree->list_storage);
        if (!ts_block_acquire(&tree->list_storage, far + 2 * near, sizeof *tree->far, 0))
            return TRISTAR_ERROR_MEMORY;
        tree->far = tree->list_storage.start;
        tree->near = (struct ts_range *)(tree->far + far);
        pair(tree, tree->boxes, 0);
        fit = true;
        for (const struct ts_box *box = tree->boxes; box < end; box++)
            fit = fit && box->far.end <= box[1].far.first && box->near.end <= box[1].near.first;
    }
    return TRISTAR_OK;
}

static int64_t levels_from(const struct ts_fmm_tree *tree, int64_t box)
{
    const int64_t child = tree->boxes[box].child;
    return child ? 1 + ts_max(levels_from(tree, child), levels_from(tree, child + 1)) : 1;
}

tristar_status ts_fmm_tree_build(struct ts_fmm_tree *tree, const double *pole, int64_t count,
                                 int64_t threshold)
{
    enum { POLES_PER_BOX = 12 }; /* seldom fewer */
    *tree = (struct ts_fmm_tree){.pole = pole, .box_count = 1, .levels = 1};
    if (count < threshold || !split_point(pole, 0, count)) {
        tree->only_box = make_box(pole, 0, count);
        tree->only_box.near.end = 1;
        tree->all.end = count;
        tree->boxes = &tree->only_box;
        tree->near = &tree->all;
        return TRISTAR_OK;
    }
    for (int64_t room = count / POLES_PER_BOX + 3;; room *= 4) {
        if (!ts_block_acquire(&tree->box_storage, room + 1, sizeof *tree->boxes, 0))
            return TRISTAR_ERROR_MEMORY;
        tree->boxes = tree->box_storage.start;
        if (make_boxes(tree, count, room))
            break;
        ts_block_release(&tree->box_storage);
    }
    tree->levels = levels_from(tree, 0);
    const tristar_status status = make_lists(tree);
    if (status != TRISTAR_OK)
        ts_fmm_tree_free(tree);
    return status;
}

void ts_fmm_tree_free(struct ts_fmm_tree *tree)
{
    ts_block_release(&tree->box_storage);
    ts_block_release(&tree->list_storage);
    *tree = (struct ts_fmm_tree){0};
}

/* Returns whether the box has been visited. */
static bool ascend(const struct ts_fmm_tree *tree, const struct ts_ascent *ascent,
                   struct ts_range range, int64_t index)
{
    const struct ts_box *box = &tree->boxes[index];
    if (!ts_box_meets(box, range))
        return false;
    if (box->first >= range.first && ascent->rounds[index] > ascent->round)
        return true;
    if (box->child) {
        const bool left = ascend(tree, ascent, range, box->child);
        if (!ascend(tree, ascent, range, box->child + 1) || !left || index == 0)
            return false;
    }
    ascent->visit(ascent->state, index);
    ascent->rounds[index] = (uint8_t)(ascent->round + 1);
    return true;
}

void ts_fmm_tree_ascend(const struct ts_fmm_tree *tree, const struct ts_ascent *ascent,
                        struct ts_range range)
{
    if (tree->box_count > 1)
        ascend(tree, ascent, range, 0);
}
