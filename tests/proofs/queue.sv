// The write queue, for any pushes and pops:
//  - words come out once each and in the order of their pushes, unless `lost` reports the push;
//  - a word that is in the queue is offered within two clocks;
//  - while `nearly_full` is low, the next 16 pushes fit.

module proof (input clock, push, pop, input [`BITS - 1:0] tail);
    wire [`BITS - 1:0] head;
    wire [5:0] fill;
    wire valid = fill[0], nearly_full = fill[2], full = fill[3], lost = fill[4];
    `DESIGN dut (
        .clock(clock), .started(1'b1), .push(push), .tail(tail), .pop(pop), .head(head), .fill(fill)
    );

    // Words are numbered as they go in and as they come out. The solver chooses which to watch.
    (* anyconst *) reg [$clog2(`DEPTH) - 1:0] watched;
    reg [$clog2(`DEPTH) - 1:0] pushed = 0, popped = 0;
    reg [`BITS - 1:0] word;
    reg [12:0] count = 0;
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
        if (!valid) assume (!pop);

        assert (lost == refused);
        assert (valid == waiting);
        assert (count < `DEPTH);
        if (valid && popped == watched) assert (head == word);
        if (full) assert (count >= `DEPTH - 10);
        if (!nearly_full) assert (count + 16 < `DEPTH - 10);
`ifdef FILLING
        assume (push && !pop && tail == 0 && watched == 0);
        cover (lost);
`else
        cover (pop && popped == watched && watched == 2 && head == 'h123456);
`endif
    end

`ifdef LEMMAS
    (* hierconn *) wire [11:0] \dut.write_at$q , \dut.read_at$q , \dut.read_next$q ;
    (* hierconn *) wire [11:0] \dut.memory.peek_address ;
    (* hierconn *) wire [`BITS - 1:0] \dut.memory.peek ;
    assign \dut.memory.peek_address = watched;
    wire [$clog2(`DEPTH) - 1:0] apart = pushed - popped, ahead = watched - popped, next = popped + 1'b1;
    always @* begin
        assert (\dut.write_at$q == pushed && \dut.read_at$q == popped && \dut.read_next$q == next);
        assert (count == apart && count <= `DEPTH - 6);
        if (ahead < count) assert (\dut.memory.peek == word);
    end
`endif
endmodule
