// The programmable raster, from any state and for any compare values, falls into step within 4100 clocks
// and 4100 lines. From then on HS, VS and DE are those of the SSD1963's data sheet on every clock,
// which fixes the periods and the width of each window.

// One axis: the data sheet's counter, and the lemmas that tie the design's state to it.
module axis (
    input clock, step,
    input [59:0] compare_values,
    input [11:0] count,
    input last, first, second, sync_opens, sync_closes, active_opens, active_closes,
    output reg in_step = 0,
    output ends, in_sync, in_picture
);
    wire [11:0] wrap, sync_on, sync_off, active_on, active_off;
    assign {active_off, active_on, sync_off, sync_on, wrap} = compare_values;
    wire [11:0] highest = wrap + 12'd1;

    // The registers give periods of 2 to 2049, and windows that end after they start.
    always @* assume (wrap != 4095 && sync_on < sync_off && active_on < active_off);

    reg [11:0] position = 0;
    assign ends = position == highest;
    assign in_sync = sync_on <= position && position < sync_off;
    assign in_picture = active_on <= position && position < active_off;

    reg wrapped = 0;
    reg [12:0] waited = 0;
    always @(posedge clock) if (step) begin
        if (last && count == highest) wrapped <= 1;
        if (wrapped && count == 1) in_step <= 1;
        if (!in_step) waited <= waited + 1;
        if (in_step) position <= ends ? 0 : position + 1;
    end

    always @* assert (waited <= 4100);

`ifdef LEMMAS
    wire [11:0] previous = count == 0 ? highest : count - 12'd1;
    wire [11:0] to_wrap = highest - count;
    always @* begin
        if (waited == 0) assert (!wrapped);
        if (!wrapped && waited != 0) begin
            assert (last == (count == highest) || (last && count == 0 && waited == 1));
            assert (waited + to_wrap + (last && count == 0) <= 4097);
        end
        if (wrapped) begin
            assert (count <= highest);
            assert (last == (count == highest) && first == (count == 0));
            if (in_step || count != 0) assert (second == (count == 1));
            assert (sync_opens == (previous == sync_on) && sync_closes == (previous == sync_off));
            assert (active_opens == (previous == active_on));
            assert (active_closes == (previous == active_off));
        end
        if (in_step) assert (wrapped && previous == (ends ? 0 : position + 1));
        else assert (position == 0 && (!wrapped || (count <= 1 && waited <= 4098 + count)));
    end
`endif
endmodule

module proof (input clock);
    (* anyconst *) reg [59:0] h_compare, v_compare;
    wire hs, vs, de, line_ends;
    wire [11:0] x, y;
    `DESIGN dut (
        .clock(clock), .restart(1'b0), .h_compare(h_compare), .v_compare(v_compare),
        .hs(hs), .vs(vs), .de(de), .x(x), .y(y), .line_ends(line_ends)
    );

    (* hierconn *) wire [8:0] \dut.h$flags , \dut.v$flags ;
    wire [8:0] h_flags = \dut.h$flags , v_flags = \dut.v$flags ;
    wire h_in_step, h_ends, h_sync, h_picture, v_in_step, v_ends, v_sync, v_picture;
`define FLAGS(f) f[0], f[1], f[2], f[3], f[4], f[5], f[6]
    axis h (clock, 1'b1, h_compare, x, `FLAGS(h_flags), h_in_step, h_ends, h_sync, h_picture);
    axis v (clock, line_ends, v_compare, y, `FLAGS(v_flags), v_in_step, v_ends, v_sync, v_picture);

    always @* begin
        if (h_in_step) assert (hs == h_sync && line_ends == h_ends);
        if (v_in_step) assert (vs == v_sync);
        if (h_in_step && v_in_step) assert (de == (h_picture && v_picture));
`ifdef LEMMAS
        if (v_in_step) assert (v_flags[8] == v_picture);
`endif
        cover (h_in_step && v_in_step && de && !hs && vs && v_ends);
    end
endmodule
