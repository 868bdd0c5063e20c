// The write queue, for any pushes and pops:
//  - words come out once each and in the order of their pushes, unless `lost` reports the push;
//  - a word that is in the queue is offered within two clocks;
//  - while `nearly_full` is low, the next 16 pushes fit.

module proof (
`ifdef LEMMAS
    input [9:0] write_at, read_at_n, read_next_q,
    output [9:0] peek_address,
    input [38:0] peek,
`endif
    input clock, started, push, pop, fill_valid, fill_nearly_full, fill_lost, flags_full,
    input tail_reads, tail_stored, head_reads, head_stored,
    input [9:0] tail_column, head_column,
    input [10:0] tail_row, head_row,
    input [15:0] tail_pixel, head_pixel
);
    localparam DEPTH = 1024;
    wire [38:0] tail = {tail_pixel, tail_row, tail_column, tail_stored, tail_reads};
    wire [38:0] head = {head_pixel, head_row, head_column, head_stored, head_reads};
    wire valid = fill_valid, nearly_full = fill_nearly_full, full = flags_full, lost = fill_lost;

    // Words are numbered as they go in and as they come out. The solver chooses which to watch.
    (* anyconst *) reg [9:0] watched;
    reg [9:0] pushed = `WORDS_AT_START, popped = 0;
    reg [38:0] word;
    reg [12:0] count = `WORDS_AT_START;
    reg refused = 0, waiting = 0;
    wire accepted = push && !full;
    always @(posedge clock) begin
        if (accepted && pushed == watched) word <= tail;
        pushed <= pushed + accepted;
        popped <= popped + pop;
        count <= count + accepted - pop;
        refused <= push && !accepted;
        waiting <= count > pop;
    end

    always @* begin
        assume (started);
        if (!valid) assume (!pop);

        assert (lost == refused);
        assert (valid == waiting);
        assert (count < DEPTH);
        if (valid && popped == watched) assert (head == word);
        if (full) assert (count >= DEPTH - 10);
        if (!nearly_full) assert (count + 16 < DEPTH - 10);
`ifdef FILLING
        assume (push && !pop && tail == 0 && watched == 1);
        cover (lost);
`else
        cover (pop && popped == watched && watched == 2 && head == 'h123456);
`endif
    end

`ifdef LEMMAS
    assign peek_address = watched;
    wire [9:0] apart = pushed - popped, ahead = watched - popped, next = popped + 1'b1;
    always @* begin
        assert (write_at == pushed && read_at_n == ~popped && read_next_q == next);
        assert (count == apart && count <= DEPTH - 6);
        if (ahead < count) assert (peek == word);
    end
`endif
endmodule
