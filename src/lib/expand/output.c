#include "expand/output.h"

enum { STORE_LEAD = 12 };

void ts_output_column(struct ts_columns *table, const struct ts_output *output, int64_t column)
{
    table->kernels->stream(output->rows, table->column[column], ts_output_at(output, column));
    ts_columns_give_back(table, table->column[column]);
    table->column[column] = table->zero;
}

void ts_output_columns(struct ts_columns *table, const struct ts_output *output,
                       const int64_t *columns, int64_t count)
{
    for (int64_t j = -STORE_LEAD; j < count; j++) {
        const int64_t ahead = j + STORE_LEAD;
        if (ahead < count && table->column[columns[ahead]] != table->zero)
            ts_prepare_store(ts_output_at(output, columns[ahead]), output->rows);
        if (j >= 0 && table->column[columns[j]] != table->zero)
            ts_output_column(table, output, columns[j]);
    }
}
