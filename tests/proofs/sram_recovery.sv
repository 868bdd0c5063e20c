// The SRAM's driver, from any state of its registers and with no reset, takes a request within
// every five clocks. After six it never drives the bus while OE# is low.

module proof (
    input clock, memory_request_read, memory_request_write, memory_advance, ram_oe_n,
    input [15:0] data_buffer_drive
);
    wire read = memory_request_read, write = memory_request_write, advance = memory_advance;
    wire drives = |data_buffer_drive, oe_n = ram_oe_n;

    reg [1:0] standing = 0;
    reg stands = 0;
    reg [5:0] age = 0;
    reg [2:0] waited = 0;
    always @(posedge clock) begin
        {standing, stands} <= {write, read, !advance};
        age <= {age, 1'b1};
        waited <= advance ? 0 : waited + 1;
    end

    always @* begin
        // Proved in word_port.sv.
        assume (!(read && write));
        if (stands) assume ({write, read} == standing || {write, read} == 0);

        assert (waited <= 4);
        if (age[5]) assert (!(drives && !oe_n));
        cover (age[5] && drives);
    end
endmodule
