// The SDRAM's sequencer, from any state of its registers and with no reset:
//  - a refresh that waits for the host's read is due once the next interval is over;
//  - a refresh that is due comes within 16 clocks;
//  - after one clock it gives one command at a time;
//  - after any REFRESH both banks count as idle, as they are.

module proof (
    input sequencer_now_advance, sequencer_now_activate, sequencer_now_activate_next,
    input sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode,
    input clock, sequencer_timer_due_refresh, sequencer_even_open, sequencer_odd_open,
    input sequencer_timer_ticker_due, sequencer_timer_progress_postponed,
    input sequencer_timer_progress_has_woken
);
    wire [5:0] now = {
        sequencer_now_advance, sequencer_now_activate, sequencer_now_activate_next,
        sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode
    };
    wire any_open = sequencer_even_open || sequencer_odd_open;

    reg has_run = 0, refreshed = 0, has_refreshed = 0, owes_two = 0;
    reg [4:0] waited = 0;
    always @(posedge clock) begin
        has_run <= 1;
        refreshed <= has_run && sequencer_now_refresh;
        has_refreshed <= has_refreshed || refreshed;
        owes_two <= sequencer_timer_progress_has_woken && sequencer_timer_progress_postponed
            && sequencer_timer_ticker_due && !sequencer_now_refresh;
        waited <= sequencer_timer_due_refresh && !sequencer_now_refresh ? waited + 1 : 0;
    end

    always @* begin
        if (owes_two) assert (sequencer_timer_due_refresh && sequencer_timer_progress_postponed);
        assert (waited <= 16);
        if (has_run) assert ($onehot0(now));
        if (refreshed) assert (!any_open);
        cover (has_refreshed && any_open && sequencer_now_advance);
    end
endmodule
