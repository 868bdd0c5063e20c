// The line buffer, on two unrelated clocks, for any column and any pace of the source:
//  - a pixel that shows is the word that the source wrote for that column of that very row;
//  - a row that does not show was blanked by the source, or raised `late`.

module proof (
    input clk_sys, write, done, blank,
    input [23:0] data,
    input clk_pixel, line_ends, next_line_active, next_line_first, de
);
    (* anyconst *) reg [10:0] column, last_column;
    (* anyconst *) reg mirror;
    wire request, visible;
    wire [11:0] row_asked;
    wire [23:0] pixel;
    `DESIGN dut (
        .started(1'b1), .stopped(1'b0),
        .clk_sys(clk_sys), .line_request(request), .line_row(row_asked), .line_write(write),
        .line_pixel(data), .line_done(done), .line_blank(blank),
        .clk_pixel(clk_pixel), .line_ends(line_ends), .next_line_active(next_line_active),
        .next_line_first(next_line_first), .de(de), .mirror(mirror), .last_column(last_column),
        .pixel(pixel), .visible(visible)
    );
    (* hierconn *) wire [5:0] \dut.turn$q ;
    wire late, shown_good, shown_half, asked, turn_starts, toggle;
    assign {late, shown_good, shown_half, turn_starts, asked, toggle} = \dut.turn$q ;

    // The source, and what it gave for the watched column.
    reg answering = 0, whole = 0, blanked = 0;
    reg [11:0] written = 0, row_given;
    reg [23:0] word;
    wire open = request || answering;
    always @(posedge clk_sys) begin
        if (request) {answering, whole, blanked, row_given} <= {3'b100, row_asked};
        if (write) written <= written + 1;
        if (write && written == column) word <= data;
        if (done) {answering, whole, blanked, written} <= {1'b0, !blank, blank, 12'd0};
    end

    // The raster, and what each line should show.
    reg line_starts = 0, wanted = 0, owed = 0, right_row = 0, excused = 0;
    reg [11:0] row = 0, x = 0;
    reg [23:0] expected, due_word;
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
        cover (watched && visible && pixel == 24'h123456);
        cover (watched && owed && late);
    end

`ifdef LEMMAS
    (* hierconn *) wire [3:0] \dut.fill$q ;
    (* hierconn *) wire [11:0] \dut.row$q , \dut.read_column$q , \dut.write_column$q ;
    (* hierconn *) wire \dut.request_sync.dff0$q , \dut.request_sync.dff1$q ;
    (* hierconn *) wire \dut.filled_sync.dff0$q , \dut.filled_sync.dff1$q ;
    (* hierconn *) wire [11:0] \dut.memory.peek_address ;
    (* hierconn *) wire [23:0] \dut.memory.peek_lower , \dut.memory.peek_upper ;
    assign \dut.memory.peek_address = column;
    wire half = \dut.fill$q [0], filled = \dut.fill$q [2], fill_blank = \dut.fill$q [3];
    wire [23:0] filling = half ? \dut.memory.peek_upper : \dut.memory.peek_lower ;
    wire [23:0] showing = shown_half ? \dut.memory.peek_upper : \dut.memory.peek_lower ;

    // The stages of the handshake that the latest toggle has not reached, the first lowest.
    wire [5:0] behind = {6{toggle}} ^ {
        \dut.filled_sync.dff1$q , \dut.filled_sync.dff0$q , filled,
        half, \dut.request_sync.dff1$q , \dut.request_sync.dff0$q
    };
    wire busy = behind[5];

    always @* begin
        assert ((behind[4:0] & ~behind[5:1]) == 0);
        assert (open == (half != filled));
        assert (turn_starts == line_starts && \dut.row$q == row && \dut.read_column$q == x);
        assert (written <= `WIDTH && \dut.write_column$q == written);
        if (!answering) assert (written == 0);
        if (answering) assert (!whole && !blanked);
        if (line_starts) assert (!wanted);
        assert (asked == (wanted && !late));
        if (!asked && !late) assert (!busy);
        if (asked && !behind[2] && !request) assert (row_given == row);
        if (asked && !behind[3]) assert (whole == !fill_blank && blanked == fill_blank);
        if (open ? written > column : whole) assert (filling == word);
        if (shown_good) assert (!late && shown_half == (toggle ^ asked) && right_row && showing == expected);
        else assert (!owed || excused || late);
    end
`endif
endmodule
