// What the proofs of the two RAM buses assume of the frame store, whatever the host, the line buffer
// and the RAM do: a request never both reads and writes, and it stands until it is taken, or
// until a reset withdraws it.

module proof (input clock, started, advance);
    wire [1:0] kind;
    `DESIGN dut (.clock(clock), .started(started), .memory$request(kind), .memory$advance(advance));

    reg [1:0] standing = 0;
    reg stands = 0, was_started = 0;
    always @(posedge clock) {standing, stands, was_started} <= {kind, !advance, started};

    always @* begin
        assert (kind != 2'b11);
        if (!was_started) assert (kind == 0);
        else if (stands) assert (kind == standing);
        cover (standing == 2'b01 && kind == 2'b10);
    end

`ifdef LEMMAS
    (* hierconn *) wire [1:0] \dut.turn$q ;
    always @* assert ($onehot0(\dut.turn$q ));
`endif
endmodule
