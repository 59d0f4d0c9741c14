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

static int64_t count_boxes(const double *pole, int64_t first, int64_t end)
{
    const int64_t middle = split_point(pole, first, end);
    return middle ? 1 + count_boxes(pole, first, middle) + count_boxes(pole, middle, end) : 1;
}

static struct ts_box make_box(const double *pole, int64_t first, int64_t end)
{
    return (struct ts_box){
        .first = first, .end = end, .interval = {pole[first], (pole[end] - pole[first]) / 2}};
}

/* Walks all pairs, splitting the wider box until the two are well separated or both leaves. A
 * first walk, before the lists exist, only counts. */
static void pair(struct ts_fmm_tree *tree, int64_t target_index, int64_t source_index)
{
    struct ts_box *target = &tree->boxes[target_index];
    const struct ts_box *source = &tree->boxes[source_index];
    const double distance = ts_larger(tree->pole[source->first] - tree->pole[target->end],
                                      tree->pole[target->first] - tree->pole[source->end]);
    if (ts_well_separated(ts_larger(target->interval.radius, source->interval.radius), distance)) {
        if (tree->far)
            tree->far[target->far.end] = source_index;
        target->far.end++;
    } else if (target->child &&
               (!source->child || target->interval.radius >= source->interval.radius)) {
        pair(tree, target->child, source_index);
        pair(tree, target->child + 1, source_index);
    } else if (source->child) {
        pair(tree, target_index, source->child);
        pair(tree, target_index, source->child + 1);
    } else if (!tree->near) {
        target->near.end++;
    } else if (target->near.end > target->near.first &&
               tree->near[target->near.end - 1].end == source->first) {
        tree->near[target->near.end - 1].end = source->end;
    } else {
        tree->near[target->near.end++] = (struct ts_range){source->first, source->end};
    }
}

/* Turns a count into an empty range with that much room. */
static void make_room(struct ts_range *range, int64_t *total)
{
    const int64_t count = range->end;
    *range = (struct ts_range){*total, *total};
    *total += count;
}

static int64_t levels_from(const struct ts_fmm_tree *tree, int64_t box)
{
    const int64_t child = tree->boxes[box].child;
    return child ? 1 + ts_max(levels_from(tree, child), levels_from(tree, child + 1)) : 1;
}

tristar_status ts_fmm_tree_build(struct ts_fmm_tree *tree, const double *pole, int64_t count,
                                 int64_t threshold)
{
    *tree = (struct ts_fmm_tree){.pole = pole,
                                 .box_count = count < threshold ? 1 : count_boxes(pole, 0, count)};
    if (tree->box_count == 1) {
        tree->levels = 1;
        tree->only_box = make_box(pole, 0, count);
        tree->only_box.near.end = 1;
        tree->all.end = count;
        tree->boxes = &tree->only_box;
        tree->near = &tree->all;
        return TRISTAR_OK;
    }
    if (!ts_block_acquire(&tree->box_storage, tree->box_count, sizeof *tree->boxes, 0))
        return TRISTAR_ERROR_MEMORY;
    tree->boxes = tree->box_storage.start;
    tree->boxes[0] = make_box(pole, 0, count);
    for (int64_t i = 0, made = 1; made < tree->box_count; i++) {
        struct ts_box *box = &tree->boxes[i];
        const int64_t middle = split_point(pole, box->first, box->end);
        if (middle) {
            box->child = made;
            tree->boxes[made++] = make_box(pole, box->first, middle);
            tree->boxes[made++] = make_box(pole, middle, box->end);
        }
    }
    tree->levels = levels_from(tree, 0);
    pair(tree, 0, 0);
    int64_t far = 0;
    int64_t near = 0;
    for (int64_t i = 0; i < tree->box_count; i++) {
        make_room(&tree->boxes[i].far, &far);
        make_room(&tree->boxes[i].near, &near);
    }
    if (!ts_block_acquire(&tree->list_storage, far + 2 * near, sizeof *tree->far, 0)) {
        ts_fmm_tree_free(tree);
        return TRISTAR_ERROR_MEMORY;
    }
    tree->far = tree->list_storage.start;
    tree->near = (struct ts_range *)(tree->far + far);
    pair(tree, 0, 0);
    return TRISTAR_OK;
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
