// The programmable raster, from any state and for any compare values, falls into step within 4100 clocks
// and 4100 lines. From then on HS, VS and DE are those of the SSD1963's data sheet on every clock,
// which fixes the periods and the width of each window.

// One axis: the data sheet's counter, and the lemmas that tie the design's state to it.
module axis (
    input clock, step,
    input [10:0] wrap, sync_on, active_on,
    input [11:0] sync_off, active_off, count,
    input last, first, second, sync_opens, sync_closes, active_opens, active_closes,
    output reg in_step = 0,
    output ends, in_sync, in_picture
);
    wire [11:0] highest = wrap + 12'd1;

    // The registers give windows that end after they start.
    always @* assume (sync_on < sync_off && active_on < active_off);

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

module proof (
    input [10:0] h_compare_wrap, h_compare_sync_on, h_compare_active_on,
    input [11:0] h_compare_sync_off, h_compare_active_off, h_counter,
    input h_state_last, h_state_first, h_state_second,
    input h_state_sync_opens, h_state_sync_closes, h_state_active_opens, h_state_active_closes,
    input [10:0] v_compare_wrap, v_compare_sync_on, v_compare_active_on,
    input [11:0] v_compare_sync_off, v_compare_active_off, v_counter,
    input v_state_last, v_state_first, v_state_second,
    input v_state_sync_opens, v_state_sync_closes, v_state_active_opens, v_state_active_closes,
    input clock, restart, hs, vs, de, line_ends, v_state_active
);
    wire h_in_step, h_ends, h_sync, h_picture, v_in_step, v_ends, v_sync, v_picture;
    axis h (
        clock, 1'b1, h_compare_wrap, h_compare_sync_on, h_compare_active_on, h_compare_sync_off,
        h_compare_active_off, h_counter, h_state_last, h_state_first, h_state_second, h_state_sync_opens,
        h_state_sync_closes, h_state_active_opens, h_state_active_closes, h_in_step, h_ends, h_sync, h_picture
    );
    axis v (
        clock, line_ends, v_compare_wrap, v_compare_sync_on, v_compare_active_on, v_compare_sync_off,
        v_compare_active_off, v_counter, v_state_last, v_state_first, v_state_second, v_state_sync_opens,
        v_state_sync_closes, v_state_active_opens, v_state_active_closes, v_in_step, v_ends, v_sync, v_picture
    );

    always @* begin
        assume (!restart);
        if (h_in_step) assert (hs == h_sync && line_ends == h_ends);
        if (v_in_step) assert (vs == v_sync);
        if (h_in_step && v_in_step) assert (de == (h_picture && v_picture));
`ifdef LEMMAS
        if (v_in_step) assert (v_state_active == v_picture);
`endif
        cover (h_in_step && v_in_step && de && !hs && vs && v_ends);
    end
endmodule
