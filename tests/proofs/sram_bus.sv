// The SRAM's driver never drives the data bus while OE# is low, nor for a clock after, which is
// longer than the chip's tOHZ. OE# and the bus's enable change only as the clock rises.

module proof (input clock, started, read, write, input [63:0] request);
    wire advance, oe_n;
    `DESIGN dut (
        .clock(clock), .started(started), .memory$request({request, write, read}),
        .memory$advance(advance), .ram_oe_n(oe_n)
    );
    (* hierconn *) wire [15:0] \dut.data.buffer.drive ;
    wire drives = |\dut.data.buffer.drive ;

    reg [1:0] standing = 0;
    reg stands = 0, was_enabled = 0, has_read = 0, has_written = 0;
    always @(posedge clock) begin
        {standing, stands} <= {write, read, !advance};
        was_enabled <= !oe_n;
        has_read <= has_read || !oe_n;
        has_written <= has_written || (has_read && drives);
    end

    always @* begin
        // Proved in word_port.sv.
        assume (!(read && write));
        if (stands) assume ({write, read} == standing || {write, read} == 0);

        assert (!(drives && (!oe_n || was_enabled)));
        cover (has_written && !oe_n);
    end
endmodule
