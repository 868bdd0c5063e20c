// The frame store that both RAMs share, from any state of its registers:
//  - with no reset, the RAM has at most one user after one clock;
//  - after a reset of two clocks, it has no row in hand, no queued write, no read on its way and no
//    request to the RAM.

module proof (input clock, started);
    wire [1:0] kind;
    `DESIGN dut (.clock(clock), .started(started), .memory$request(kind));
    (* hierconn *) wire [1:0] \dut.turn$q ;
    (* hierconn *) wire [5:0] \dut.queue$fill ;
    (* hierconn *) wire [24:0] \dut.scan$state ;
    (* hierconn *) wire \dut.prefetch$awaits ;
    wire has_work = \dut.scan$state [0] || \dut.queue$fill [0] || \dut.prefetch$awaits || kind != 0;

    reg has_run = 0;
    reg [1:0] was_reset = 0;
    always @(posedge clock) {has_run, was_reset} <= {1'b1, was_reset[0], !started};

    always @* begin
        if (has_run) assert ($onehot0(\dut.turn$q ));
        if (&was_reset) assert (!has_work);
        cover (has_run && has_work);
    end
endmodule
