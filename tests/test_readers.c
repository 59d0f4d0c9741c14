/* Text as people save it gives the same matrix, or else the line and the cause. */
#include "io/read.h"
#include "io/write.h"
#include "tests/support.h"

#define MARKET "%%MatrixMarket matrix "

static const double d[] = {1.5, -2, 1e-100};
static const double e[] = {0.25, 3, 0};

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): some are joined after a banner or an escape */
static const char *const spellings[] = {
    "3\n1 1.5 0.25\n2 -2 3\n3 1e-100 0\n",
    "  3\r\n  1  1.5D+00  2.5d-01\r\n  2 -2.0E0 +3.\r\n  3  1.0-100  7\r\n\x1a",
    "\357\273\2771.5 .25\r-2 3\r1e-100",
    "My matrix, 2nd try\n\nd,e\n1.5,0.25\n,\n-2 , 3\n1e-100,\n",
    "sep=;\ni;d;e\n1;1,5;0,25\n;;\n2;-2;3\n3;1,0E-100;\n",
    "3;;\n1;1,5;0,25\n2;-2;3\n3;1E-100;0\n",
    "\"d\",\"e\"\n\"1,5\",\"0,25\"\n\"-2\",\"3\"\n\"1E-100\",\"\"\n",
    "# comment\n1,5\t0,25 # here too\n% and this\n\xe2\x88\x92"
    "2\t3\n1e-100\tNaN\n",
    ",0,1\n0,1.5,0.25\n1,-2.0,3.0\n2,1e-100,\n",
    "\"\",\"d\",\"e\"\n\"1\",1.5,0.25\n\"2\",-2,3\n\"3\",1e-100,NA\n",
    "1.0e+00 1.5 0.25\n2.0e+00 -2 3\n3.0e+00 1e-100\n",
    "e,note,i,d,more\n0.25,first,0,1.5,x\n3,,1,-2\n,last,2,1e-100\n",
    "diagonal and off-diagonal\n1 1.5 0.25\n2 -2 3\n3 1e-100 0\n",
    "\"d\" \"e\"\n\"1\" 1.5 0.25\n\"2\" -2 3\n\"3\" 1e-100 0\n",
    "off-diagonal,diagonal\n0.25,1.5\n3,-2\n,1e-100\n",
    "Legendre 3\n3\nd e\n1.5\xc2\xa0"
    "0.25\n-2 3\n1e-100 9\n",
    "d: 1.5 -2 1e-100\ne: 0.25 3\n",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"e\",0.25,3,NA\n\"d\",1.5,-2,1e-100\n",
    "\"\",\"p\",\"q\",\"r\"\n\"p\",1.5,0.25,0\n\"q\",0.25,-2,3\n\"r\",0,3,1e-100\n",
    "a,b,c\n1.5,0.25,0\n0.25,-2,3\n0,3,1e-100\n",
    "d e s t\n1 1.5 0.25 p q\n2 -2 3 p q\n3 1e-100 NA p q\n",
    "e d w\n1 0.25 1.5 7\n2 3 -2 7\n3 NA 1e-100 7\n",
    "off diagonal\tmain diagonal\n\t1.5\n0.25\t-2\n3\t1e-100\n",
    "1.5 0.25 1e-16\n0.25 -2 3.0000000000000004\n0 3 1e-100\n",
    MARKET "coordinate real symmetric\n% c\n\n3 3 5\n1 1 1.5\n2 1 .25\n2 2 -2\n2 3 3\n3 3 1e-100\n",
    MARKET "Coordinate Real General\n3 3 8\n3 3 1e-100\n1 2 .25\n2 1 .25\n2 2 -2\n2 3 3\n3 2 3\n"
           "1 1 1.5\n3 1 0\n",
    "K =\n\n   1.0e-02 *\n\n 150 25 0\n 25 -200 300\n 0 300 1e-98\n",
    "1.5,0.25,\n0.25,-2,3\n,3,1e-100\n",
    "1.5\t0.25\t\n\t-2\t3\n\t\t1e-100\n",
    "3 3\n1.5 0.25 0\n0.25 -2 3\n0 3 1e-100\n",
    "note,i,j,x\na,1,1,1.5\nb,1,2,0.25\nc,2,2,-2\nd,3,2,3\ne,3,3,1e-100\n",
    "\"\",\"1\",\"2\",\"3\"\n\"1\",1.5,0.25,0\n\"2\",0.25,-2,3\n\"3\",0,3,1e-100\n",
    "\t0.1\t0.2\t0.3\n0.1\t1.5\t0.25\t0\n0.2\t0.25\t-2\t3\n0.3\t0\t3\t1e-100\n",
    "1,2,3\n1.5,0.25,0\n0.25,-2,3\n0,3,1e-100\n",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,1e-100\n\"2\",0.25,3,0\n",
    "7\n1 1 1.5\n1 2 0.25\n2 1 0.25\n2 2 -2\n2 3 3\n3 2 3\n3 3 1e-100\n",
    ",row,col,data\n0,0,0,1.5\n1,0,1,0.25\n2,1,1,-2\n3,1,2,3\n4,2,2,1e-100\n",
    "value,col,row\n1.5,0,0\n0.25,0,1\n-2,1,1\n3,2,1\n1e-100,2,2\n",
    "# type: sparse matrix\n# nnz: 5\n# rows: 3\n1 1 1.5\n2 1 .25\n2 2 -2\n3 2 3\n3 3 1e-100\n",
    "Of shape (3,2)\n(1.5+0j) (0.25-0j)\n-2+0i (3,0)\n1e-100 + 0i  0j\n",
    MARKET "array real symmetric\n3 3\n1.5\n.25\n0\n-2\n3\n1e-100\n",
    "\n" MARKET "array real general\n3 3\n1,5\n0,25\n0\n0,25\n-2\n3\n0\n3\n1e-100",
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

static const char *const refusals[][2] = {
    {"", "no matrix"},
    {"title\n", "no rows"},
    {"3\n1 1 1\n2 1 1\n", "line 3: truncated"},
    {"1\n1 1 1\n2 1 1\n", "line 3: more rows"},
    {"2\n1 1 1\n3 1 1\n", "line 3: the index is \"3\""},
    {"1 2\n3\n5 6\n", "line 2: e 2 is missing"},
    {"1.5\n2.5\n3.5\n", "line 1: e 1 is missing"},
    {"d,e\n1,\n2,3\n5,0\n", "line 2: e 1 is missing"},
    {"1 2\n3 4 5\n", "line 2: 3 fields"},
    {"1\t2\t3\n2\t\t0\n", "line 2: 2 fields"},
    {"1,2\n,4\n5,0\n", "line 2: d 2 is empty"},
    {"1 2\nnan 4\n5 0\n", "line 2: d 2 is NaN"},
    {"1 1e999\n3 0\n", "line 1: e 1 is infinite"},
    {"1 2\n3x 4\n5 0\n", "line 2: d 2 is \"3x\""},
    {"1 2\n0x10 4\n5 0\n", "not a number"},
    {"1 2\n1.0-2 4\n5 0\n", "not a number"},
    {"1,2\n#N/A,4\n5,0\n", "line 2: d 2 is \"#N/A\""},
    {"i,d,e\n1,2.5,\n2,3.5,\n", "line 2: e 1 is missing"},
    {"i,d\n1,2.5\n2,3.5\n", "line 1: the header has no column e"},
    {"about 2.5\t1\n3\t4\n5\t0\n", "line 1: ambiguous"},
    {"l.5 2.5\n3 4\n5 0\n", "line 1: ambiguous"},
    {"1.234;2,5\n3;0\n", "different decimal marks"},
    {"1,234\t5\n3\t0\n", "line 1: ambiguous: the comma"},
    {"1,234.5 1\n3 0\n", "not a number"},
    {"1,5,2,5\n", "1 by 4"},
    {"2 1 5\n1 2 1\n6 1 2\n", "line 3: not symmetric: entry (3, 1) is 6"},
    {"two 1 5 0\n3 2 1 5\n5 1 2 1\n0 5 1 2\n", "line 1: if this is the first row"},
    {"2 1\n1 0\n", "--square reads"},
    {"0 2.5\n1 3.5\n2 4.5\n", "--columns 2,1 --e-joins previous reads"},
    {"3\n1 2.5 0\n2 3.5 1\n3 4.5 2\n", "--e-joins previous reads"},
    {"3 1\n2.5 1\n3.5 1\n4.5 0\n", "--skip 1 --columns 1,2 reads"},
    {"1 2 .5\n2 3 .5\n3 4 .5\n", "--triplets reads"},
    {"6.5 6 6 6\n-4 -4 -4 0\n1 1 0 0\n", "--band lower reads"},
    {"d e w\n6 -4 1\n6 -4 1\n6 -4 0\n6 0 0\n", "--columns 1,2,3 reads"},
    {"d e e2\n6 -4 1\n6 -4 2\n6 -4 3\n6 -4 4\n", "--columns 1,2,3 reads"},
    {"Scale: 1e3\n2.5 1 0\n1 2.5 1\n0 1 2.5\n", "line 1, which may be a scale"},
    {"1.0e+03 *\n2 2 2 2\n1 1 1\n", "first row alone"},
    {"i,j,v\n1,2,\n2,3,\n", "no values"},
    {"i,j,v\n0,1,\n1,2,3\n", "no values"},
    {"3\n1 2 .5\n2 3 .5\n3 4 .5\n", "--triplets reads"},
    {"d0,d1,d2\n1,-1,0.5\n2,-1,0.5\n3,-1,0.5\n4,-1,0.5\n", "--band lower reads"},
    {"4 1\n1 -1\n2 -1\n3 -1\n4 0\n", "--skip 1 --columns 1,2 reads"},
    {"4 0.1\n2 -1\n2 -1\n2 -1\n2 0\n", "--skip 1 --columns 1,2 reads"},
    {"d,e,c\n2,-1,5\n2,-1,5\n2,-1,5\n2,0,5\n", "left out column \"c\""},
    {"source,target\n1,2\n2,3\n", "no values"},
    {"i,j,v\n1,2,3\n1,2,4\n", "(1, 2) is given twice"},
    {"i,j,v\n1,2,3\n2,1,3\n2,3,4\n", "not symmetric"},
    {"i,j,v\n1,2,3\n2,1.5,3\n", "line 3: the row and the column"},
    {"2,1,,\n1,2,1,\n,1,2,1\n,,1", "fields"},
    {"d,e\n1+1i,2\n3,0\n", "not Hermitian"},
    {"1e15 0 0\n0 2 80\n0 -80 2\n", "not symmetric"},
    {"2 0\n2 1\n2 1\n", "--e-joins previous reads"},
    {"0,1\n2.0,1.0\n2.0,0.0\n", "--skip 1 --columns 1,2 reads"},
    {"1,5\n", "in doubt"},
    {"1.2500e+00 1\n1.2500e+00 1\n1.25", "line 3: truncated"},
    {"4000000000\n1 1 1\n", "past the limit"},
    {"\x1f\x8b\x08", "gzip"},
    {"BZh91AY", "bzip2"},
    {"{\"d\": [1, 2], \"e\": [3]}", "JSON"},
    {"1\t2.5\t\n2\t3.5\t\n3\t4.5\t\n", "looks like an index"},
    {"a,b,c\n0,2,-1\n-3,2,-1\n3,2,0\n", "entry (3, 2) is 3, but entry (2, 3) is -1, and a"},
    {"0,2,-1\n-3,2,-1\n-3,2,-1\n-3,2,0\n", "not symmetric"},
    {"2 1 0 5\n3 2 1 0\n0 3 2 1\n5 0 3 2\n", "not symmetric"},
    {"2 1 5 0\n3 2 1 0\n0 3 2 1\n0 0 3 2\n", "entry (3, 1) is 0, but entry (1, 3) is 5"},
    {"sub,diag,super\n0,2,-1\n0,2,0\n", "not symmetric"},
    {"d 1 2 nan\ne 3 4\n", "d 3 is NaN"},
    {"d 1 2 3 4\ne 3 4\n", "d has 4 entries and e has 2"},
    {"1e20 0 0\n0 2 1\n0 -3 2\n", "--square drops it"},
    {"Title\n 3 :order\n 2.0 3.0 5.0\n 1.0 1.5 :last\n", "--rows 1,2 reads"},
    {"2\n1.0\n0.5 1.5\n2.5 3.5\n", "--skip 2 --columns 1,2 reads"},
    {"\xff\xfe"
     "1",
     "truncated within a character"},
    {MARKET "array pattern symmetric\n", "line 1: the entries are \"pattern\""},
    {MARKET "coordinate complex hermitian\n2 2 1\n1 1 1\n", "line 3: 3 fields, but an entry has 4"},
    {MARKET "coordinate complex hermitian\n2 2 1\n1 1 1 1\n", "line 3: not Hermitian"},
    {MARKET "coordinate complex hermitian\n2 2 1\n2 1 1.5e308 1.5e308\n", "(2, 1) is infinite"},
    {MARKET "coordinate complex symmetric\n2 2 1\n2 1 1 1\n", "line 3: not Hermitian"},
    {MARKET "coordinate complex symmetric\n4 4 1\n3 1 1 1\n", "line 3: not Hermitian"},
    {MARKET "coordinate complex hermitian\n4 4 2\n4 1 1 1\n2 2 0 1\n", "line 4: not Hermitian"},
    {MARKET "coordinate real skew-symmetric\n", "skew-symmetric"},
    {MARKET "coordinate real general\n2 3 0\n", "line 2: the matrix is 2 by 3"},
    {MARKET "coordinate real general\n2 2 2\n1 2 1\n2 1 -2\n", "line 4: not symmetric"},
    {MARKET "coordinate real general\n2 2 2\n2 1 1\n1 1 1\n", "line 3: not symmetric"},
    {MARKET "coordinate real general\n4 4 1\n3 1 1\n", "line 3: not symmetric"},
    {MARKET "coordinate real symmetric\n4 4 2\n3 1 1\n3 1 1\n", "line 4: ambiguous"},
    {MARKET "coordinate real symmetric\n99999 99999 1\n9999 1 1\n", "(9999, 1) makes it a band"},
    {MARKET "coordinate real symmetric\n3 3 2\n1 1 1\n1 1 1\n", "line 4: ambiguous"},
    {MARKET "coordinate real symmetric\n3 3 1\n0 0 1\n", "line 3: the index \"0\""},
    {MARKET "coordinate real symmetric\n3 3 2\n1 1 1\n", "truncated: 1 of 2"},
    {MARKET "array real symmetric\n1 1\n1\n2\n", "line 4: more than"},
};

static struct matrix matrix;
static struct fault fault;
static struct layout layout;

static bool read_bytes(const char *bytes, size_t size)
{
    FILE *file = tmpfile();
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fseek(file, 0, SEEK_SET) == 0);
    matrix_free(&matrix);
    const bool done = read_stream(file, "input", &layout, 1e9, &matrix, &fault);
    fclose(file);
    return done;
}

static void assert_matrix(bool read)
{
    ck_assert_msg(read, "%s", fault.message);
    ck_assert_int_eq(matrix.n, 3);
    ck_assert(largest_difference(3, matrix.d, d) == 0 && largest_difference(3, matrix.e, e) == 0);
}

START_TEST(every_spelling_gives_the_matrix)
{
    assert_matrix(read_bytes(spellings[_i], strlen(spellings[_i])));
}
END_TEST

START_TEST(a_stated_layout_reads_any_table)
{
    static const struct {
        struct layout layout;
        const char *text;
    } stated[] = {
        {{.arrangement = IN_COLUMNS, .picks = {"V", "t"}},
         "t,site name,V\n0.25,a b,1.5\n3,c,-2\n0,d,1e-100\n"},
        {{.arrangement = IN_COLUMNS, .picks = {"3", "2"}}, "a b,0.25,1.5\nc,3,-2\nd,0,1e-100\n"},
        {{.arrangement = IN_ROWS, .picks = {"V", "t"}}, "t 0.25 3\nx 7 7 7\nV 1.5 -2 1e-100\n"},
        {{.arrangement = IN_ROWS, .picks = {"3", "1"}}, "0.25 3 :e\n7 7\n1.5 -2 1e-100 :d\n"},
        {{.joins = JOINS_PREVIOUS}, "1.5 7\n-2 0.25\n1e-100 3\n"},
        {{.skips = true, .skip = 2, .take = 3}, "7 7\n7\n1.5 0.25\n-2 3\n1e-100 0\nsum 7\n"},
        {{.arrangement = UPPER_BAND}, "9 0.25 3\n1.5 -2 1e-100\n"},
        {{.arrangement = LOWER_BAND}, "1.5 0.25\n-2 3\n1e-100 9\n"},
        {{.arrangement = AS_TRIPLETS}, "3 3 1e-100\n1 2 0.25\n2 2 -2\n3 2 3\n1 1 1.5\n"},
        {{.decimal_mark = '.'}, "1,500e-3\t0.25\n-2\t3\n1e-100\t1,000.5\n"},
        {{.decimal_mark = ','}, "1,500\t0,25\n-2\t3.000e-3\n1e-100\n"}};
    layout = stated[_i].layout;
    const bool read = read_bytes(stated[_i].text, strlen(stated[_i].text));
    layout = (struct layout){0};
    assert_matrix(read);
}
END_TEST

START_TEST(wide_encodings)
{
    const size_t unit = _i & 1 ? 4 : 2;
    const bool big_endian = _i & 2;
    const bool marked = _i & 4;
    static const unsigned short text[] = u"\ufeffd\te\r\n1.5\t0.25\r\n\u22122\t3\r\n1e-100\r\n";
    char bytes[4 * COUNT(text)] = {0};
    size_t size = 0;
    for (const unsigned short *c = text + !marked; *c; c++, size += unit) {
        bytes[size + (big_endian ? unit - 1 : 0)] = (char)(*c & 0xff);
        bytes[size + (big_endian ? unit - 2 : 1)] = (char)(*c >> 8);
    }
    assert_matrix(read_bytes(bytes, size));
}
END_TEST

START_TEST(every_refusal_names_its_cause)
{
    ck_assert(!read_bytes(refusals[_i][0], strlen(refusals[_i][0])));
    ck_assert_msg(strstr(fault.message, refusals[_i][1]), "%s", fault.message);
}
END_TEST

START_TEST(the_entries_give_the_structure)
{
    static const struct {
        const char *text;
        enum structure structure;
        double entries[24];
    } squares[] = {
        {"4 1 5\n1 2 3\n5 3 6\n", PERIODIC, {4, 2, 6, 1, 3, 5}},
        {"1e20 0 1\n0 2 1\n1 1 2\n", PERIODIC, {1e20, 2, 2, 0, 1, 1}},
        {"5 1 2 0\n1 6 3 4\n2 3 7 9\n0 4 9 8\n", BANDED, {5, 1, 2, 6, 3, 4, 7, 9, 0, 8}},
        {MARKET "coordinate complex hermitian\n4 4 2\n2 4 7 0\n1 1 1 0\n", BANDED, {1, [5] = 7}},
        {MARKET "coordinate complex hermitian\n2 2 1\n1 2 3 4\n", HERMITIAN, {0, 0, 5, 0, 3, -4}},
        {MARKET "coordinate complex hermitian\n3 3 1\n3 1 3 4\n",
         PERIODIC,
         {[5] = 5, [10] = 3, -4}},
        {MARKET "coordinate complex hermitian\n4 4 2\n1 3 3 4\n1 1 1 1e-17\n",
         BANDED,
         {1, [4] = 3, -4}},
        {MARKET "coordinate complex hermitian\n4 4 1\n3 1 3 1e-17\n", BANDED, {[2] = 3}},
        {MARKET "coordinate real symmetric\n7 7 2\n7 1 3\n6 1 4\n", BANDED, {[17] = 4, [19] = 3}},
        /* Its labels could be entries of a band. */
        {"\t0\t1\t2\n0\t1\t3-4i\t\n1\t3+4i\t2\t1\n2\t\t1\t3\n",
         HERMITIAN,
         {1, 2, 3, 5, 1, 0, 3, 4, 1}},
        {"2 1 1\n1 2 1\n1 1 2\n", PERIODIC, {2, 2, 2, 1, 1, 1}},
        {"2 1\n1 3\n", TRIDIAGONAL, {2, 3, 1}},
        {"d e corner\n1 4 7\n2 5 7\n3 0 7\n", PERIODIC, {1, 2, 3, 4, 5, 7}},
        {"d e_re e_im\n1 3 4\n2 0 0\n", HERMITIAN, {1, 2, 5, 0, 3, 4}},
        {"d Re(e) Im(e)\n1 3 4\n2 0 0\n", HERMITIAN, {1, 2, 5, 0, 3, 4}},
        {"0 -1\n1 -1\n2 -1\n3 -1\n", TRIDIAGONAL, {0, 1, 2, 3, -1, -1, -1}},
        {MARKET "coordinate complex skew-symmetric\n2 2 1\n2 1 0 4\n",
         HERMITIAN,
         {0, 0, 4, 0, 0, 4}},
        {"d super\n1 3 + 4i\n2\n", HERMITIAN, {1, 2, 5, 0, 3, -4}},
        {"1 ( 3.0 , -4.0 )\n2 0\n", HERMITIAN, {1, 2, 5, 0, 3, -4}},
        {MARKET "coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", TRIDIAGONAL, {[3] = 1, 1}},
        {MARKET "coordinate unsigned-integer general\n1 1 1\n1 1 7\n", TRIDIAGONAL, {7}},
        /* Its corner is tiny beside the largest entry, but not beside its own row and column. */
        {"1e-12 1e-7 1e-17\n1e-7 1 1e-12\n1e-17 1e-12 1e-22\n",
         PERIODIC,
         {1e-12, 1, 1e-22, 1e-7, 1e-12, 1e-17}},
        /* As "i d e" it is whole, and was always read so. */
        {"1 2 3\n2 4 5\n3 5 0\n", TRIDIAGONAL, {2, 4, 5, 3, 5}}};
    ck_assert_msg(read_bytes(squares[_i].text, strlen(squares[_i].text)), "%s", fault.message);
    ck_assert_int_eq(matrix.structure, squares[_i].structure);
    ck_assert_double_eq(
        largest_difference(matrix_entry_count(&matrix), matrix.entries, squares[_i].entries), 0);
}
END_TEST

static const char *const unsymmetric[] = {
    "5 1 0\n4 6 -2\n0 -8 7\n",
    "%%MatrixMarket matrix array real general\n3 3\n5\n4\n0\n1\n6\n-8\n0\n-2\n7\n",
    "i,j,v\n1,1,5\n1,2,1\n2,1,4\n2,2,6\n2,3,-2\n3,2,-8\n3,3,7\n",
    "0 0 5\n0 1 1\n1 0 4\n1 1 6\n1 2 -2\n2 1 -8\n2 2 7\n",
    "a,b,c\n0,5,1\n4,6,-2\n-8,7,0\n",
    "sub,diag,super\n9,5,1\n4,6,-2\n-8,7,9\n",
    "super,diag,sub\n1,5,\n-2,6,4\n,7,-8\n",
    "upper main lower\n0 5 4\n1 6 -8\n-2 7 0\n",
    "i dl d du\n1 4 5 1\n2 -8 6 -2\n3 0 7 0\n",
    "diag 5 6 7\nlower 4 -8\nupper 1 -2\n",
    "a 0 4 -8\nb 5 6 7\nc 1 -2 0\n"};

START_TEST(an_unsymmetric_matrix_keeps_its_sides)
{
    static const double entries[] = {5, 6, 7, 2, -4, 0, 4, -8, 0, 1, -2, 0};
    ck_assert_msg(read_bytes(unsymmetric[_i], strlen(unsymmetric[_i])), "%s", fault.message);
    ck_assert(matrix.structure == UNSYMMETRIC && matrix.n == 3);
    ck_assert_double_le(largest_difference(COUNT(entries), matrix.entries, entries), 1e-15);
}
END_TEST

START_TEST(lines_have_a_limit)
{
    char *line = memset(test_alloc(MAX_LINE + 16, 1), '#', MAX_LINE + 1);
    ck_assert(!read_bytes(line, MAX_LINE + 1));
    ck_assert_ptr_nonnull(strstr(fault.message, "line 1: longer than the limit"));
    ck_assert(read_bytes(line, MAX_LINE + (size_t)sprintf(line + MAX_LINE, "\n1.5 0\n")));
}
END_TEST

/* Cut anywhere, a file that states its size is refused or, if only the unused e is hit, whole. */
START_TEST(written_files_come_back_and_cut_ones_do_not)
{
    static const char *const names[] = {"t.dat", "t.npy", "t.mtx", "t.csv"};
    const int64_t n = _i / 4;
    const struct problem p = family("random", n);
    char *bytes = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&bytes, &size);
    write_matrix(
        file, names[_i % 4],
        &(struct matrix){.structure = TRIDIAGONAL, .n = n, .width = 1, .d = p.d, .e = p.e});
    fclose(file);
    for (size_t kept = n >= 3 && _i % 4 < 3 ? 0 : size; kept <= size; kept++) {
        const bool read = read_bytes(bytes, kept);
        EXPECT(read ? matrix.n == n && largest_difference(n, matrix.d, p.d) == 0 &&
                          largest_difference(n, matrix.e, p.e) == 0
                    : kept < size,
               "%zu of %zu bytes: %s", kept, size, read ? "misread" : fault.message);
    }
    free(bytes);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("readers");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, every_spelling_gives_the_matrix, 0, COUNT(spellings));
    tcase_add_loop_test(all, a_stated_layout_reads_any_table, 0, 11);
    tcase_add_loop_test(all, wide_encodings, 0, 8);
    tcase_add_loop_test(all, every_refusal_names_its_cause, 0, COUNT(refusals));
    tcase_add_loop_test(all, the_entries_give_the_structure, 0, 18);
    tcase_add_loop_test(all, an_unsymmetric_matrix_keeps_its_sides, 0, COUNT(unsymmetric));
    tcase_add_test(all, lines_have_a_limit);
    tcase_add_loop_test(all, written_files_come_back_and_cut_ones_do_not, 0, 20);
    return suite;
}
