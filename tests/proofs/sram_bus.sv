// The SRAM's driver never drives the data bus while OE# is low, nor for a clock after, which is
// longer than the chip's tOHZ. OE# and the bus's enable change only as the clock rises.

module proof (
    input clock, memory_request_read, memory_request_write, memory_advance, ram_oe_n,
    input [15:0] data_buffer_drive
);
    wire read = memory_request_read, write = memory_request_write, advance = memory_advance;
    wire drives = |data_buffer_drive, oe_n = ram_oe_n;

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
