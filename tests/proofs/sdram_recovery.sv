// The SDRAM's sequencer, from any state of its registers and with no reset:
//  - once its power-up pause is over, a refresh that is due comes within 24 clocks;
//  - after any REFRESH it has exactly one token, for ever.

module proof (input clock, started, input [2:0] coming);
    wire [5:0] now;
    `DESIGN dut (.clock(clock), .started(started), .coming(coming), .commands(now));
    (* hierconn *) wire [5:0] \dut.flags$q ;
    (* hierconn *) wire [15:0]
        \dut.before_precharge_all.pending , \dut.after_precharge_all.pending ,
        \dut.after_refresh.pending , \dut.after_load_mode.pending , \dut.after_activate.pending ,
        \dut.after_activate_other.pending , \dut.after_precharge_previous.pending ;

    wire refreshed, new_token, overlapping, refresh_due, initialised, awake;
    assign {refreshed, new_token, overlapping, refresh_due, initialised, awake} = \dut.flags$q ;
    wire [119:0] tokens = {
        now, refreshed, new_token,
        \dut.before_precharge_all.pending , \dut.after_precharge_all.pending ,
        \dut.after_refresh.pending , \dut.after_load_mode.pending , \dut.after_activate.pending ,
        \dut.after_activate_other.pending , \dut.after_precharge_previous.pending
    };
    wire refresh = now[4];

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
        cover (had_none && has_refreshed && now[0]);
        cover (had_several && has_refreshed && now[0]);
    end
endmodule
