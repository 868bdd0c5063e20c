// The SDRAM's sequencer, from any state of its registers and with no reset:
//  - once its power-up pause is over, a refresh that is due comes within 24 clocks;
//  - after any REFRESH it has exactly one token, for ever.

module proof (
    input sequencer_now_advance, sequencer_now_activate, sequencer_now_precharge_previous,
    input sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode,
    input sequencer_before_precharge_all_delayed, sequencer_after_precharge_all_delayed,
    input sequencer_after_load_mode_delayed, sequencer_after_activate_delayed,
    input [3:0] sequencer_after_refresh_delayed,
    input sequencer_flags_new_token, sequencer_flags_refreshed, sequencer_flags_awake, sequencer_flags_refresh_due,
    input clock
);
    wire [15:0] tokens = {
        sequencer_now_advance, sequencer_now_activate, sequencer_now_precharge_previous,
        sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode,
        sequencer_before_precharge_all_delayed, sequencer_after_precharge_all_delayed,
        sequencer_after_load_mode_delayed, sequencer_after_activate_delayed, sequencer_after_refresh_delayed,
        sequencer_flags_new_token, sequencer_flags_refreshed
    };
    wire refresh = sequencer_now_refresh, awake = sequencer_flags_awake, refresh_due = sequencer_flags_refresh_due;

    reg has_refreshed = 0, had_none = 0, had_several = 0;
    reg [4:0] waited = 0;
    always @(posedge clock) begin
        has_refreshed <= has_refreshed || refresh;
        had_none <= had_none || tokens == 0;
        had_several <= had_several || !$onehot0(tokens);
        waited <= awake && refresh_due && !refresh ? waited + 1 : 0;
    end

    always @* begin
        assert (waited <= 24);
        if (has_refreshed) assert ($onehot(tokens));
        cover (had_none && has_refreshed && sequencer_now_advance);
        cover (had_several && has_refreshed && sequencer_now_advance);
    end
endmodule
