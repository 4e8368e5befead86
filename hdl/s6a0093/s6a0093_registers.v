// The mode registers, named as in the instruction table (S6A0093 Table 10).
// Bias and Power Control act on the analogue side alone, so they are not stored.
//
// A request to the scan is pending while it differs from its acknowledgement. Setting it to the
// inverse of that, rather than toggling it, keeps two requests between scan clocks from cancelling.
module s6a0093_registers (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       execute_i,
    input  wire [7:0] code_i,
    output reg  [1:0] dh_o,
    output reg        os_o,
    output reg        ps_o,
    output reg        n_o,
    output reg        s_o,
    output reg        cg_o,
    output reg  [1:0] ls_o,
    output reg        c_o,
    output reg        b_o,
    output reg        d_o,
    input  wire       restart_ack_i,
    output reg        restart_req_o,  // start again from the top row
    input  wire       wake_ack_i,
    output reg        wake_req_o      // the outputs are parked while this is pending
);

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      dh_o             <= 2'd0;
      {os_o, ps_o}     <= 2'd0;
      {n_o, s_o, cg_o} <= 3'd0;
      ls_o             <= 2'd0;
      {c_o, b_o, d_o}  <= 3'd0;
      restart_req_o    <= 1'b1;
      wake_req_o       <= 1'b1;
    end else if (execute_i) begin
      casez (code_i)
        8'b0000_10??: dh_o <= code_i[1:0];
        8'b0000_11??: begin
          {os_o, ps_o} <= code_i[1:0];
          if (code_i[1:0] != {os_o, ps_o}) restart_req_o <= ~restart_ack_i;
          if (code_i[0]) wake_req_o <= ~wake_ack_i;
        end
        8'b0001_0???: begin
          {n_o, s_o, cg_o} <= code_i[2:0];
          if (code_i[2:1] != {n_o, s_o}) restart_req_o <= ~restart_ack_i;
        end
        8'b0001_10??: ls_o <= code_i[1:0];
        8'b0010_1???: begin
          {c_o, b_o, d_o} <= code_i[2:0];
          if (code_i[0] && !d_o) restart_req_o <= ~restart_ack_i;
        end
        default: ;
      endcase
    end
  end

endmodule
