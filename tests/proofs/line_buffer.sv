// The line buffer, on two unrelated clocks, for any column and any pace of the source:
//  - a pixel that shows is the word that the source wrote for that column of that very row;
//  - a row that does not show was blanked by the source, or raised `late`.

module proof (
`ifdef LEMMAS
    input turn_request, turn_asked, turn_line_starts, turn_shown_half, turn_shown_good,
    input fill_half, fill_filled, fill_blank,
    input request_sync_dff0, request_sync_dff1, filled_sync_dff0, filled_sync_dff1,
    input [11:0] read_column,
    input [9:0] write_column,
    output [9:0] peek_address,
    input [15:0] peek_lower, peek_upper,
`endif
    input clk_sys, started, line_request, line_write, line_done, line_blank,
    input [11:0] line_row,
    input [15:0] line_pixel, pixel,
    input clk_pixel, stopped, line_ends, next_line_active, next_line_first, de, mirror, visible, turn_late,
    input [10:0] last_column
);
    (* anyconst *) reg [10:0] column;
    always @* assume (started && !stopped);
    wire request = line_request, write = line_write, done = line_done, blank = line_blank, late = turn_late;

    // The source, and what it gave for the watched column.
    reg answering = 0, whole = 0, blanked = 0;
    reg [11:0] written = 0, row_given;
    reg [15:0] word;
    wire open = request || answering;
    always @(posedge clk_sys) begin
        if (request) {answering, whole, blanked, row_given} <= {3'b100, line_row};
        if (write) written <= written + 1;
        if (write && written == column) word <= line_pixel;
        if (done) {answering, whole, blanked, written} <= {1'b0, !blank, blank, 12'd0};
    end

    // The raster, and what each line should show.
    reg line_starts = 0, wanted = 0, owed = 0, right_row = 0, excused = 0;
    reg [11:0] row = 0, x = 0;
    reg [15:0] expected, due_word;
    reg watched = 0, may_show = 0, must_show = 0;
    always @(posedge clk_pixel) begin
        line_starts <= line_ends;
        if (line_starts && next_line_active) {wanted, row} <= {1'b1, next_line_first ? 12'd0 : row + 12'd1};
        if (line_ends) begin
            {wanted, owed, expected} <= {1'b0, wanted, word};
            right_row <= wanted && whole && row_given == row;
            excused <= blanked || late;
        end
        x <= !de || line_ends ? (mirror ? last_column : 12'd0) : (mirror ? x - 12'd1 : x + 12'd1);
        watched <= de && x == column;
        {due_word, may_show, must_show} <= {expected, right_row, owed && !excused && !late};
    end

    always @* begin
        assume (column < `WIDTH);
        // A line lasts two clocks or more.
        assume (!(line_starts && line_ends));
        // The line port's contract: a whole row, or a blank one, for each request.
        if (!open) assume (!write && !done);
        if (write) assume (written < `WIDTH);
        if (done && !blank) assume (written + write == `WIDTH);

        if (request) assert (!answering);
        if (watched && visible) assert (may_show && pixel == due_word);
        if (watched && must_show) assert (visible);
        cover (watched && visible && pixel == 16'h1234);
        cover (watched && owed && late);
    end

`ifdef LEMMAS
    assign peek_address = column;
    wire [15:0] filling = fill_half ? peek_upper : peek_lower;
    wire [15:0] showing = turn_shown_half ? peek_upper : peek_lower;
    wire asked = turn_asked;

    // The stages of the handshake that the latest toggle has not reached, the first lowest.
    wire [5:0] behind = {6{turn_request}} ^ {
        filled_sync_dff1, filled_sync_dff0, fill_filled, fill_half, request_sync_dff1, request_sync_dff0
    };
    wire busy = behind[5];

    always @* begin
        assert ((behind[4:0] & ~behind[5:1]) == 0);
        assert (open == (fill_half != fill_filled));
        assert (turn_line_starts == line_starts && line_row == row && read_column == x);
        assert (written <= `WIDTH && write_column == written);
        if (!answering) assert (written == 0);
        if (answering) assert (!whole && !blanked);
        if (line_starts) assert (!wanted);
        assert (asked == (wanted && !late));
        if (!asked && !late) assert (!busy);
        if (asked && !behind[2] && !request) assert (row_given == row);
        if (asked && !behind[3]) assert (whole == !fill_blank && blanked == fill_blank);
        if (open ? written > column : whole) assert (filling == word);
        if (turn_shown_good) assert (!late && turn_shown_half == (turn_request ^ asked) && right_row && showing == expected);
        else assert (!owed || excused || late);
    end
`endif
endmodule
